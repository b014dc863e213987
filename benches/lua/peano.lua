local function plus(x, y) if x == 0 then return y end return plus(x - 1, y) + 1 end
local function times(x, y) if x == 0 then return 0 end return plus(y, times(x - 1, y)) end
local function squares(n) if n == 0 then return 0 end return plus(times(n, n), squares(n - 1)) end
local function main(n)
  local total = 0
  for _ = 1, n do total = plus(squares(60) % 7, total) end
  return total
end
print(string.format("%d", main(tonumber(arg[1]))))

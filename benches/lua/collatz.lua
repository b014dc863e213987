-- LuaJIT has no `//`, so both Luas work in doubles, which are exact at these sizes.
local function steps(n)
  local taken = 0
  while n ~= 1 do
    if n % 2 == 0 then n = n / 2 else n = 3 * n + 1 end
    taken = taken + 1
  end
  return taken
end
local function main(n)
  local sum = 0
  for i = 1, n do sum = sum + steps(i) end
  return sum
end
print(string.format("%d", main(tonumber(arg[1]))))

local function is_prime(n)
  local d = 2
  while d * d <= n do
    if n % d == 0 then return 0 end
    d = d + 1
  end
  return 1
end
local function main(n)
  local found = 0
  for i = 2, n do found = found + is_prime(i) end
  return found
end
print(string.format("%d", main(tonumber(arg[1]))))

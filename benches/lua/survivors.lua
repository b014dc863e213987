local function chain(n, rest)
  if n == 0 then return rest end
  return chain(n - 1, function(sum) return rest(sum + n) end)
end
local function main(n)
  local total = 0
  for k = 40, 1, -1 do total = total + chain(n, function(sum) return sum end)(k) end
  return total
end
print(string.format("%d", main(tonumber(arg[1]))))

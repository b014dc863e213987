local function church(n)
  if n == 0 then return function(_, z) return z end end
  local rest = church(n - 1)
  return function(s, z) return s(rest(s, z)) end
end
local function times(a, b)
  return function(s, z) return a(function(x) return b(s, x) end, z) end
end
local function main(n)
  return times(church(n), times(church(n), church(n)))(function(x) return x + 1 end, 0)
end
print(string.format("%d", main(tonumber(arg[1]))))

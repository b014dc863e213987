local function empty(_, z) return z end
local function cons(x, xs) return function(c, z) return c(x, xs(c, z)) end end
local function range(from, to) if to < from then return empty end return cons(from, range(from + 1, to)) end
local function map(f, xs) return function(c, z) return xs(function(x, rest) return c(f(x), rest) end, z) end end
local function filter(keep, xs)
  return function(c, z) return xs(function(x, rest) if keep(x) then return c(x, rest) end return rest end, z) end
end
local function main(n)
  local sum = 0
  for k = n, 1, -1 do
    local kept = filter(function(x) return (x + k) % 3 == 0 end, range(1, 1000))
    sum = sum + map(function(x) return x * x end, kept)(function(x, rest) return x + rest end, 0)
  end
  return sum
end
print(string.format("%d", main(tonumber(arg[1]))))

local function unit(a) return function(s, k) return k(a, s) end end
local function bind(m, f) return function(s, k) return m(s, function(a, t) return f(a)(t, k) end) end end
local function get(s, k) return k(s, s) end
local function put(t) return function(_, k) return k(0, t) end end
local random = bind(get, function(s)
  return bind(put((s * 75 + 74) % 65537), function() return unit(s % 6) end)
end)
local function sixes(n, found)
  if n == 0 then return unit(found) end
  return bind(random, function(die) return sixes(n - 1, die == 5 and found + 1 or found) end)
end
local function main(n) return sixes(n, 0)(1, function(found) return found end) end
print(string.format("%d", main(tonumber(arg[1]))))

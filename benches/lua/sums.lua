local function fold(from, to, step, total)
  for i = from, to do total = step(i, total) end
  return total
end
local function sum(from, to, term) return fold(from, to, function(i, total) return total + term(i) end, 0) end
local function main(n)
  return sum(1, n, function(c)
    return sum(1, c, function(b)
      return sum(1, b, function(a) return a * a + b * b == c * c and 1 or 0 end)
    end)
  end)
end
print(string.format("%d", main(tonumber(arg[1]))))

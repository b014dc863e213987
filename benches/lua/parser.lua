local floor = math.floor
local function digit(test)
  return function(input, yes, no)
    if input ~= 0 and test(input % 10) then return yes(floor(input / 10), no) end
    return no()
  end
end
local function both(p, q)
  return function(input, yes, no) return p(input, function(rest, retry) return q(rest, yes, retry) end, no) end
end
local function either(p, q)
  return function(input, yes, no) return p(input, yes, function() return q(input, yes, no) end) end
end
local function empty(input, yes, no) return yes(input, no) end
local function many(p)
  local function go(input, yes, no) return either(both(p, go), empty)(input, yes, no) end
  return go
end
local odd, low = digit(function(d) return d % 2 == 1 end), digit(function(d) return d < 5 end)
local grammar = both(many(either(odd, low)), both(low, many(odd)))
local function accept(rest, retry) if rest == 0 then return 1 end return retry() end
local function reject() return 0 end
local function main(n)
  local found = 0
  for i = 1, n do found = found + grammar(i, accept, reject) end
  return found
end
print(string.format("%d", main(tonumber(arg[1]))))

local function safe(board, row, col)
  for r = 0, row - 1 do
    local c = board(r)
    if c == col or c + row == col + r or c + r == col + row then return false end
  end
  return true
end
local function main(n)
  local function place(board, row)
    if row == n then return 1 end
    local found = 0
    for col = 0, n - 1 do
      if safe(board, row, col) then
        found = found + place(function(r) if r == row then return col end return board(r) end, row + 1)
      end
    end
    return found
  end
  return place(function() return 0 end, 0)
end
print(string.format("%d", main(tonumber(arg[1]))))

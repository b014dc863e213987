import System.Environment (getArgs)

safe :: (Int -> Int) -> Int -> Int -> Bool
safe board row col = check 0
  where
    check r = r == row || (let c = board r in c /= col && c + row /= col + r && c + r /= col + row && check (r + 1))

run :: Int -> Int
run n = place (const 0) 0 0
  where
    place board row col
      | row == n = 1
      | col == n = 0
      | otherwise =
          (if safe board row col then place (\r -> if r == row then col else board r) (row + 1) 0 else 0)
            + place board row (col + 1)

main :: IO ()
main = getArgs >>= print . run . read . head

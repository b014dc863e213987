import System.Environment (getArgs)

steps :: Int -> Int -> Int
steps n taken
  | n == 1 = taken
  | n `rem` 2 == 0 = steps (n `quot` 2) (taken + 1)
  | otherwise = steps (3 * n + 1) (taken + 1)

total :: Int -> Int -> Int
total 0 acc = acc
total n acc = total (n - 1) (acc + steps n 0)

run :: Int -> Int
run n = total n 0

main :: IO ()
main = getArgs >>= print . run . read . head

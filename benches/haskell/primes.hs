import System.Environment (getArgs)

isPrime :: Int -> Int
isPrime n = try 2
  where
    try d | n < d * d = 1 | n `rem` d == 0 = 0 | otherwise = try (d + 1)

count :: Int -> Int -> Int
count n found = if n < 2 then found else count (n - 1) (found + isPrime n)

run :: Int -> Int
run n = count n 0

main :: IO ()
main = getArgs >>= print . run . read . head

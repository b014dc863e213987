import System.Environment (getArgs)

from :: Int -> [Int]
from n = n : from (n + 1)

without, scale :: Int -> [Int] -> [Int]
without _ [] = []
without p (n : rest) = if n `rem` p == 0 then without p rest else n : without p rest
scale _ [] = []
scale k (x : xs) = k * x : scale k xs

sieve :: [Int] -> [Int]
sieve [] = []
sieve (p : rest) = p : sieve (without p rest)

merge :: [Int] -> [Int] -> [Int]
merge [] ys = ys
merge xs [] = xs
merge (x : xs) (y : ys)
  | x < y = x : merge xs (y : ys)
  | y < x = y : merge (x : xs) ys
  | otherwise = x : merge xs ys

hamming :: Int -> [Int]
hamming first = let whole = first : merge (scale 2 whole) (merge (scale 3 whole) (scale 5 whole)) in whole

below :: Int -> [Int] -> Int -> Int
below _ [] total = total
below limit (x : xs) total = if x < limit then below limit xs (total + 1) else total

rounds :: Int -> Int -> Int
rounds 0 total = total
rounds k total = rounds (k - 1) (below 576460752303423488 (hamming k) total)

main :: IO ()
main = getArgs >>= \[n] -> print (if rounds (read n `quot` 20) 1 == 0 then 0 else sieve (from 2) !! read n)

import System.Environment (getArgs)

without :: Int -> [Int] -> [Int]
without p (x : rest) = if x `rem` p == 0 then without p rest else x : without p rest

sieve :: [Int] -> [Int]
sieve (p : rest) = p : sieve (without p rest)

run :: Int -> Int
run n = sieve [2 ..] !! (n - 1)

main :: IO ()
main = getArgs >>= print . run . read . head

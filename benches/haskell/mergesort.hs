import System.Environment (getArgs)

randoms :: Int -> Int -> [Int]
randoms _ 0 = []
randoms seed k = seed `rem` 100000 : randoms ((seed * 1103515245 + 12345) `rem` 2147483648) (k - 1)

split :: [Int] -> [Int] -> [Int] -> ([Int], [Int])
split [] as bs = (as, bs)
split (x : rest) as bs = split rest (x : bs) as

merge :: [Int] -> [Int] -> [Int]
merge [] ys = ys
merge xs [] = xs
merge (x : xs) (y : ys) = if x <= y then x : merge xs (y : ys) else y : merge (x : xs) ys

sort :: [Int] -> [Int]
sort [] = []
sort [x] = [x]
sort xs = case split xs [] [] of (as, bs) -> merge (sort as) (sort bs)

digest :: Int -> [Int] -> Int
digest acc [] = acc
digest acc (x : xs) = digest ((acc * 31 + x) `rem` 1000003) xs

rounds :: Int -> Int -> Int
rounds 0 acc = acc
rounds k acc = rounds (k - 1) (digest acc (sort (randoms k 2000)))

main :: IO ()
main = getArgs >>= \[n] -> print (rounds (read n) 0)

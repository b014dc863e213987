import System.Environment (getArgs)

safe :: Int -> Int -> [Int] -> Bool
safe _ _ [] = True
safe queen gap (q : qs) = queen /= q && queen /= q + gap && queen + gap /= q && safe queen (gap + 1) qs

place :: Int -> [Int] -> [[Int]] -> [[Int]]
place 0 _ found = found
place queen board found = place (queen - 1) board (if safe queen 1 board then (queen : board) : found else found)

extend :: Int -> [[Int]] -> [[Int]] -> [[Int]]
extend _ [] found = found
extend n (board : boards) found = extend n boards (place n board found)

solutions :: Int -> Int -> [[Int]]
solutions _ 0 = [[]]
solutions n row = extend n (solutions n (row - 1)) []

main :: IO ()
main = getArgs >>= \[n] -> print (length (solutions (read n) (read n)))

import System.Environment (getArgs)

chain :: Int -> (Int -> Int) -> Int -> Int
chain 0 rest = rest
chain n rest = chain (n - 1) (\acc -> rest (acc + n))

rounds :: Int -> Int -> Int
rounds 0 _ = 0
rounds k n = chain n id k + rounds (k - 1) n

run :: Int -> Int
run = rounds 40

main :: IO ()
main = getArgs >>= print . run . read . head

import System.Environment (getArgs)

fib :: Int -> (Int -> Int) -> Int
fib n k = if n < 2 then k n else fib (n - 1) (\a -> fib (n - 2) (\b -> k (a + b)))

run :: Int -> Int
run n = fib n id

main :: IO ()
main = getArgs >>= print . run . read . head

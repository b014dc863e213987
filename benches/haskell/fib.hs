import System.Environment (getArgs)

run :: Int -> Int
run n = if n < 2 then n else run (n - 1) + run (n - 2)

main :: IO ()
main = getArgs >>= print . run . read . head

import System.Environment (getArgs)

tak :: Int -> Int -> Int -> Int
tak x y z = if y < x then tak (tak (x - 1) y z) (tak (y - 1) z x) (tak (z - 1) x y) else z

run :: Int -> Int
run n = tak (3 * n) (2 * n) n

main :: IO ()
main = getArgs >>= print . run . read . head

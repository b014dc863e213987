import System.Environment (getArgs)

ack :: Int -> Int -> Int
ack 0 n = n + 1
ack m 0 = ack (m - 1) 1
ack m n = ack (m - 1) (ack m (n - 1))

run :: Int -> Int
run = ack 3

main :: IO ()
main = getArgs >>= print . run . read . head

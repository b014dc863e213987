-- Floated out of the loop, `squares 60` would be computed once.
{-# OPTIONS_GHC -fno-full-laziness #-}
import System.Environment (getArgs)

plus, times :: Int -> Int -> Int
plus x y = if x == 0 then y else succ (plus (pred x) y)
times x y = if x == 0 then 0 else plus y (times (pred x) y)

squares, run :: Int -> Int
squares n = if n == 0 then 0 else plus (times n n) (squares (pred n))
run n = if n == 0 then 0 else plus (squares 60 `rem` 7) (run (pred n))

main :: IO ()
main = getArgs >>= print . run . read . head

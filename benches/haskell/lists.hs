-- Floated out of the loop, `range 1 1000` would be built once.
{-# OPTIONS_GHC -fno-full-laziness #-}
import System.Environment (getArgs)

type List = (Int -> Int -> Int) -> Int -> Int

cons :: Int -> List -> List
cons x xs c z = c x (xs c z)

range :: Int -> Int -> List
range from to = if to < from then \_ z -> z else cons from (range (from + 1) to)

mapped :: (Int -> Int) -> List -> List
mapped f xs c = xs (c . f)

filtered :: (Int -> Bool) -> List -> List
filtered keep xs c = xs (\x rest -> if keep x then c x rest else rest)

rounds :: Int -> Int -> Int
rounds 0 acc = acc
rounds k acc = rounds (k - 1) (acc + mapped (\x -> x * x) (filtered (\x -> (x + k) `rem` 3 == 0) (range 1 1000)) (+) 0)

run :: Int -> Int
run n = rounds n 0

main :: IO ()
main = getArgs >>= print . run . read . head

-- Floated out of the loop, `range 1 1000` would be built once.
{-# OPTIONS_GHC -fno-full-laziness #-}
import System.Environment (getArgs)

range :: Int -> Int -> [Int]
range from to = if to < from then [] else from : range (from + 1) to

mapped :: (Int -> Int) -> [Int] -> [Int]
mapped _ [] = []
mapped f (x : xs) = f x : mapped f xs

filtered :: (Int -> Bool) -> [Int] -> [Int]
filtered _ [] = []
filtered keep (x : xs) = if keep x then x : filtered keep xs else filtered keep xs

total :: Int -> [Int] -> Int
total acc [] = acc
total acc (x : xs) = total (acc + x) xs

rounds :: Int -> Int -> Int
rounds 0 acc = acc
rounds k acc = rounds (k - 1) (total acc (mapped (\x -> x * x) (filtered (\x -> (x + k) `rem` 3 == 0) (range 1 1000))))

main :: IO ()
main = getArgs >>= \[n] -> print (rounds (read n) 0)

-- GHC would drop the seed, and then share the halves of each tree and the two counts of the old one.
{-# OPTIONS_GHC -fno-cse -fno-full-laziness #-}
import System.Environment (getArgs)

data Tree = Tip | Fork Tree Tree

make :: Int -> Int -> Tree
make _ 0 = Fork Tip Tip
make seed depth = Fork (make seed (depth - 1)) (make (seed + 1) (depth - 1))

nodes :: Tree -> Int
nodes Tip = 0
nodes (Fork l r) = 1 + nodes l + nodes r

many, depths :: Int -> Int -> Int -> Int
many 0 _ total = total
many k depth total = many (k - 1) depth (total + nodes (make k depth))
depths depth n total = if n < depth then total else depths (depth + 4) n (many (2 ^ (n + 4 - depth)) depth total)

main :: IO ()
main = getArgs >>= \[n] -> let old = make 0 (read n) in
  print (if depths 4 (read n) (nodes old) == 0 then 0 else nodes old)

import System.Environment (getArgs)

data Tree = Leaf | Node Tree Int Tree

insert :: Int -> Tree -> Tree
insert x Leaf = Node Leaf x Leaf
insert x (Node l y r) = if x < y then Node (insert x l) y r else Node l y (insert x r)

grow :: Int -> Int -> Tree -> Tree
grow 0 _ t = t
grow k seed t = grow (k - 1) ((seed * 1103515245 + 12345) `rem` 2147483648) (insert (seed `rem` 100000) t)

depths :: Int -> Tree -> Int
depths _ Leaf = 0
depths d (Node l _ r) = d + depths (d + 1) l + depths (d + 1) r

rounds :: Int -> Int -> Int
rounds 0 acc = acc
rounds k acc = rounds (k - 1) (acc + depths 1 (grow 5000 k Leaf))

main :: IO ()
main = getArgs >>= \[n] -> print (rounds (read n) 0)

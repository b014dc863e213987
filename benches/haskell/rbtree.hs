import System.Environment (getArgs)

data Colour = Red | Black
data Tree = Leaf | Node Colour Tree Int Tree

balanceLeft, balanceRight :: Tree -> Int -> Tree -> Tree
balanceLeft (Node Red (Node Red a x b) y c) z d = Node Red (Node Black a x b) y (Node Black c z d)
balanceLeft (Node Red a x (Node Red b y c)) z d = Node Red (Node Black a x b) y (Node Black c z d)
balanceLeft l x r = Node Black l x r
balanceRight a x (Node Red (Node Red b y c) z d) = Node Red (Node Black a x b) y (Node Black c z d)
balanceRight a x (Node Red b y (Node Red c z d)) = Node Red (Node Black a x b) y (Node Black c z d)
balanceRight l x r = Node Black l x r

ins, insert :: Int -> Tree -> Tree
ins k t = case t of
  Leaf -> Node Red Leaf k Leaf
  Node Red l x r -> if k < x then Node Red (ins k l) x r else if x < k then Node Red l x (ins k r) else t
  Node Black l x r -> if k < x then balanceLeft (ins k l) x r else if x < k then balanceRight l x (ins k r) else t
insert k t = case ins k t of
  Node _ l x r -> Node Black l x r
  Leaf -> Leaf

build :: Int -> Int -> Tree -> Tree
build k n t = if k == n then t else case insert k t of
  Leaf -> Leaf
  grown -> build (k + 1) n grown

count :: Tree -> Int -> Int
count Leaf found = found
count (Node _ l x r) found = count r (count l (if x `rem` 10 == 0 then found + 1 else found))

main :: IO ()
main = getArgs >>= \[n] -> print (count (build 0 (read n) Leaf) 0)

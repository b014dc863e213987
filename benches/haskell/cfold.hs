import System.Environment (getArgs)

data Expr = Var Int | Num Int | Add Expr Expr | Mul Expr Expr

make :: Int -> Int -> Expr
make 0 seed = if seed `rem` 7 == 0 then Var (seed `rem` 5) else Num (seed `rem` 10)
make 1 seed = Mul (make 0 (seed + 1)) (make 0 (seed * 3))
make depth seed = Add (make (depth - 1) (seed + 1)) (make (depth - 1) ((seed * 5 + 2) `rem` 1009))

append, plus, times :: Expr -> Expr -> Expr
append (Add f g) h = Add f (append g h)
append f h = Add f h
plus (Num m) (Num n) = Num (m + n)
plus (Num m) (Add (Num n) g) = Add (Num (m + n)) g
plus f (Add (Num n) g) = Add (Num n) (Add f g)
plus f g = Add f g
times (Num m) (Num n) = Num (m * n)
times f g = Mul f g

turn :: Int -> Expr -> Expr
turn depth e = case e of
  Add f g -> if depth < 8 then Add (turn (depth + 1) f) (turn (depth + 1) g) else append (turn depth f) (turn depth g)
  Mul f g -> Mul (turn depth f) (turn depth g)
  _ -> e

fold :: Expr -> Expr
fold e = case e of
  Add f g -> plus (fold f) (fold g)
  Mul f g -> times (fold f) (fold g)
  _ -> e

eval :: Expr -> Int
eval e = case e of
  Var i -> i
  Num n -> n
  Add f g -> eval f + eval g
  Mul f g -> eval f * eval g

main :: IO ()
main = getArgs >>= \[n] -> print (eval (fold (turn 0 (make (read n) 1))))

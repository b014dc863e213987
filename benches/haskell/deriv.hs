import System.Environment (getArgs)

data Expr = Num Int | X | Add Expr Expr | Mul Expr Expr | Exp Expr | Wave Int Expr

add, mul :: Expr -> Expr -> Expr
add (Num m) (Num n) = Num (m + n)
add (Num 0) g = g
add f (Num 0) = f
add (Add f g) h = add f (add g h)
add f g = Add f g
mul (Num m) (Num n) = Num (m * n)
mul (Num 0) _ = Num 0
mul _ (Num 0) = Num 0
mul (Num 1) g = g
mul f (Num 1) = f
mul (Mul f g) h = mul f (mul g h)
mul f g = Mul f g

derive :: Expr -> Expr
derive e = case e of
  Num _ -> Num 0
  X -> Num 1
  Add f g -> add (derive f) (derive g)
  Mul f g -> add (mul f (derive g)) (mul g (derive f))
  Exp f -> mul e (derive f)
  Wave k f -> mul (Wave ((k + 1) `rem` 4) f) (derive f)

leaves :: Expr -> Int
leaves e = case e of
  Add f g -> leaves f + leaves g
  Mul f g -> leaves f + leaves g
  Exp f -> leaves f
  Wave _ f -> leaves f
  _ -> 1

times :: Int -> Expr -> Expr
times 0 e = e
times k e = times (k - 1) (derive e)

main :: IO ()
main = getArgs >>= \[n] -> print (leaves (times (read n) (Mul X (Mul (Wave 0 X) (Exp (Mul X X))))))

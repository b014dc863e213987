import System.Environment (getArgs)

data Term = Num Int | Var Int | Add Term Term | Sub Term Term | Ifz Term Term Term | Rec Term | App Term Term
data Value = Number Int | Closure Term [Value]

find :: Int -> [Value] -> Value
find _ [] = Number 0
find i (v : env) = if i == 0 then v else find (i - 1) env

number :: Value -> Int
number (Number n) = n
number _ = 0

eval :: [Value] -> Term -> Value
eval env term = case term of
  Num n -> Number n
  Var i -> find i env
  Add t u -> Number (number (eval env t) + number (eval env u))
  Sub t u -> Number (max 0 (number (eval env t) - number (eval env u)))
  Ifz t u v -> if number (eval env t) == 0 then eval env u else eval env v
  Rec body -> Closure body env
  App t u -> apply (eval env t) (eval env u)

apply :: Value -> Value -> Value
apply f v = case f of
  Closure body env -> eval (v : f : env) body
  Number _ -> f

fib :: Term
fib = Rec (Ifz (less 1) (Var 0) (Add (App (Var 1) (less 1)) (App (Var 1) (less 2))))
  where less k = Sub (Var 0) (Num k)

main :: IO ()
main = getArgs >>= \[n] -> print (number (eval [] (App fib (Num (read n)))))

import System.Environment (getArgs)

data Unary = Z | S Unary

add, mul, power :: Unary -> Unary -> Unary
add Z n = n
add (S m) n = S (add m n)
mul _ Z = Z
mul m (S n) = add (mul m n) m
power _ Z = S Z
power m (S n) = mul m (power m n)

unary :: Int -> Unary
unary 0 = Z
unary n = S (unary (n - 1))

number :: Unary -> Int -> Int
number Z total = total
number (S n) total = number n (total + 1)

main :: IO ()
main = getArgs >>= \[n] -> print (number (power (unary 3) (unary (read n))) 0)

-- The terms of numerals.lam as higher-order abstract syntax, compared as they are evaluated.
import System.Environment (getArgs)

data Value = Var !Int | App !Value Value | Lam (Value -> Value)

infixl 9 #
(#) :: Value -> Value -> Value
Lam f # a = f a
stuck # a = App stuck a

equal :: Int -> Value -> Value -> Bool
equal depth (Lam f) (Lam g) = let x = Var depth in equal (depth + 1) (f x) (g x)
equal depth (App f a) (App g b) = equal depth f g && equal depth a b
equal _ (Var x) (Var y) = x == y
equal _ _ _ = False

two, five, times, tenA, tenB, million, leaf, node, full :: Value
two = Lam $ \s -> Lam $ \z -> s # (s # z)
five = Lam $ \s -> Lam $ \z -> s # (s # (s # (s # (s # z))))
times = Lam $ \a -> Lam $ \b -> Lam $ \s -> Lam $ \z -> a # (b # s) # z
tenA = times # two # five
tenB = times # five # two
million = Lam $ \ten -> times # (times # ten # (times # ten # ten)) # (times # ten # (times # ten # ten))
leaf = Lam $ \l -> Lam $ \_ -> l
node = Lam $ \a -> Lam $ \b -> Lam $ \l -> Lam $ \n -> n # (a # l # n) # (b # l # n)
full = Lam $ \depth -> depth # Lam (\t -> node # t # t) # leaf

sides :: String -> (Value, Value)
sides "numeral" = (times # (million # tenA) # five, times # (million # tenB) # five)
sides _ = (tree (times # two # tenA), tree (times # tenB # two))
  where
    tree twenty = full # Lam (\s -> Lam $ \z -> s # (s # (twenty # s # z)))

main :: IO ()
main = do
  [which] <- getArgs
  putStrLn (if uncurry (equal 0) (sides which) then "equal" else "different")

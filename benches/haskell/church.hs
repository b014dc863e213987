import System.Environment (getArgs)

type Numeral = (Int -> Int) -> Int -> Int

church :: Int -> Numeral
church 0 = \_ z -> z
church n = let rest = church (n - 1) in \s z -> s (rest s z)

times :: Numeral -> Numeral -> Numeral
times a b s = a (b s)

run :: Int -> Int
run n = times (church n) (times (church n) (church n)) (+ 1) 0

main :: IO ()
main = getArgs >>= print . run . read . head

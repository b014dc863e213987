import System.Environment (getArgs)

fold :: Int -> Int -> (Int -> Int -> Int) -> Int -> Int
fold from to step = go from where go i total = if to < i then total else go (i + 1) (step i total)

sumOf :: Int -> Int -> (Int -> Int) -> Int
sumOf from to term = fold from to (\i total -> total + term i) 0

run :: Int -> Int
run n = sumOf 1 n (\c -> sumOf 1 c (\b -> sumOf 1 b (\a -> if a * a + b * b == c * c then 1 else 0)))

main :: IO ()
main = getArgs >>= print . run . read . head

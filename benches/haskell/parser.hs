import System.Environment (getArgs)

type Parser = Int -> (Int -> (() -> Int) -> Int) -> (() -> Int) -> Int

digit :: (Int -> Bool) -> Parser
digit test input yes no = if input /= 0 && test (input `rem` 10) then yes (input `quot` 10) no else no ()

both, orElse :: Parser -> Parser -> Parser
both p q input yes no = p input (\rest retry -> q rest yes retry) no
orElse p q input yes no = p input yes (\() -> q input yes no)

empty, uneven, low, grammar :: Parser
empty input yes no = yes input no
uneven = digit (\d -> d `rem` 2 == 1)
low = digit (< 5)
grammar = many (uneven `orElse` low) `both` (low `both` many uneven)

many :: Parser -> Parser
many p = go where go input yes no = (both p go `orElse` empty) input yes no

count :: Int -> Int -> Int
count 0 found = found
count n found = count (n - 1) (found + grammar n (\rest retry -> if rest == 0 then 1 else retry ()) (\() -> 0))

run :: Int -> Int
run n = count n 0

main :: IO ()
main = getArgs >>= print . run . read . head

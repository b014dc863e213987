import System.Environment (getArgs)

type State a = Int -> (a -> Int -> Int) -> Int

unit :: a -> State a
unit a s k = k a s

bind :: State a -> (a -> State b) -> State b
bind m f s k = m s (\a t -> f a t k)

get :: State Int
get s k = k s s

put :: Int -> State ()
put t _ k = k () t

random :: State Int
random = get `bind` \s -> put ((s * 75 + 74) `rem` 65537) `bind` \_ -> unit (s `rem` 6)

sixes :: Int -> Int -> State Int
sixes 0 found = unit found
sixes n found = random `bind` \die -> if die == 5 then sixes (n - 1) (found + 1) else sixes (n - 1) found

run :: Int -> Int
run n = sixes n 0 1 const

main :: IO ()
main = getArgs >>= print . run . read . head

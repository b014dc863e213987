let rec randoms seed k =
  if k = 0 then [] else seed mod 100000 :: randoms ((seed * 1103515245 + 12345) mod 2147483648) (k - 1)
let rec split xs a b = match xs with [] -> (a, b) | x :: rest -> split rest (x :: b) a
let rec merge (xs : int list) ys = match xs, ys with
  | [], ys -> ys
  | xs, [] -> xs
  | x :: xs, y :: ys -> if x <= y then x :: merge xs (y :: ys) else y :: merge (x :: xs) ys
let rec sort = function [] -> [] | [x] -> [x] | xs -> let (a, b) = split xs [] [] in merge (sort a) (sort b)
let rec digest sum = function [] -> sum | x :: xs -> digest ((sum * 31 + x) mod 1000003) xs
let rec rounds k sum = if k = 0 then sum else rounds (k - 1) (digest sum (sort (randoms k 2000)))
let () = print_int (rounds (int_of_string Sys.argv.(1)) 0); print_newline ()

let rec range first (last : int) = if last < first then [] else first :: range (first + 1) last
let rec map f = function [] -> [] | x :: xs -> let y = f x in y :: map f xs
let rec filter keep = function [] -> [] | x :: xs -> if keep x then x :: filter keep xs else filter keep xs
let rec total sum = function [] -> sum | x :: xs -> total (sum + x) xs
let rec rounds k sum =
  if k = 0 then sum
  else rounds (k - 1) (total sum (map (fun x -> x * x) (filter (fun x -> (x + k) mod 3 = 0) (range 1 1000))))
let () = print_int (rounds (int_of_string Sys.argv.(1)) 0); print_newline ()

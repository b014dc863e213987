let is_prime n =
  let rec attempt d = if n < d * d then 1 else if n mod d = 0 then 0 else attempt (d + 1) in
  attempt 2
let rec count n found = if n < 2 then found else count (n - 1) (found + is_prime n)
let main n = count n 0
let () = print_int (main (int_of_string Sys.argv.(1))); print_newline ()

let rec steps n taken =
  if n = 1 then taken
  else if n mod 2 = 0 then steps (n / 2) (taken + 1)
  else steps (3 * n + 1) (taken + 1)
let rec total n sum = if n = 0 then sum else total (n - 1) (sum + steps n 0)
let main n = total n 0
let () = print_int (main (int_of_string Sys.argv.(1))); print_newline ()

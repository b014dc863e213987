let rec chain n rest = if n = 0 then rest else chain (n - 1) (fun sum -> rest (sum + n))
let rec rounds k n = if k = 0 then 0 else chain n (fun sum -> sum) k + rounds (k - 1) n
let main n = rounds 40 n
let () = print_int (main (int_of_string Sys.argv.(1))); print_newline ()

type unary = Z | S of unary
let rec add m n = match m with Z -> n | S m -> S (add m n)
let rec mul m = function Z -> Z | S n -> add (mul m n) m
let rec power m = function Z -> S Z | S n -> mul m (power m n)
let rec unary n = if n = 0 then Z else S (unary (n - 1))
let rec number n total = match n with Z -> total | S n -> number n (total + 1)
let () = print_int (number (power (unary 3) (unary (int_of_string Sys.argv.(1)))) 0); print_newline ()

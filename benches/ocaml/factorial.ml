(* OCaml's own integers are bounded, so this uses Zarith, which calls GMP. *)
let rec fact n = if n = 0 then Z.one else Z.mul (Z.of_int n) (fact (n - 1))
let main n = Z.to_int (Z.rem (fact n) (Z.of_int 1000000007))
let () = print_int (main (int_of_string Sys.argv.(1))); print_newline ()

let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)
let main = fib
let () = print_int (main (int_of_string Sys.argv.(1))); print_newline ()

let rec fib n k = if n < 2 then k n else fib (n - 1) (fun a -> fib (n - 2) (fun b -> k (a + b)))
let main n = fib n (fun x -> x)
let () = print_int (main (int_of_string Sys.argv.(1))); print_newline ()

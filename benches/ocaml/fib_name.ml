(* By name: an argument is a function of (), called at each use. *)
let rec fib n = if n () < 2 then n () else fib (fun () -> n () - 1) + fib (fun () -> n () - 2)
let main n = fib (fun () -> n)
let () = print_int (main (int_of_string Sys.argv.(1))); print_newline ()

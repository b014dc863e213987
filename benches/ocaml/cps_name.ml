(* By name: an argument is a function of (), called at each use. One that is already a function is passed as it is. *)
let rec fib n k =
  if n () < 2 then k n
  else fib (fun () -> n () - 1) (fun a -> fib (fun () -> n () - 2) (fun b -> k (fun () -> a () + b ())))
let main n = fib (fun () -> n) (fun x -> x ())
let () = print_int (main (int_of_string Sys.argv.(1))); print_newline ()

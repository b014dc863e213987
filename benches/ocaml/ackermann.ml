let rec ack m n =
  if m = 0 then n + 1 else if n = 0 then ack (m - 1) 1 else ack (m - 1) (ack m (n - 1))
let main n = ack 3 n
let () = print_int (main (int_of_string Sys.argv.(1))); print_newline ()

let rec church n =
  if n = 0 then fun _ z -> z else let rest = church (n - 1) in fun s z -> s (rest s z)
let times a b s = a (b s)
let main n = times (church n) (times (church n) (church n)) (fun x -> x + 1) 0
let () = print_int (main (int_of_string Sys.argv.(1))); print_newline ()

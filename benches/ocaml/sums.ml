let fold first (last : int) step start =
  let rec go i total = if last < i then total else go (i + 1) (step i total) in
  go first start
let sum first last term = fold first last (fun i total -> total + term i) 0
let main n =
  sum 1 n (fun c -> sum 1 c (fun b -> sum 1 b (fun a -> if a * a + b * b = c * c then 1 else 0)))
let () = print_int (main (int_of_string Sys.argv.(1))); print_newline ()

type tree = Tip | Fork of tree * tree
let rec make seed depth = if depth = 0 then Fork (Tip, Tip) else Fork (make seed (depth - 1), make (seed + 1) (depth - 1))
let rec nodes = function Tip -> 0 | Fork (l, r) -> 1 + nodes l + nodes r
let rec many k depth total = if k = 0 then total else many (k - 1) depth (total + nodes (make k depth))
let rec depths depth n total =
  if n < depth then total else depths (depth + 4) n (many (1 lsl (n + 4 - depth)) depth total)
let () =
  let n = int_of_string Sys.argv.(1) in
  let old = make 0 n in
  print_int (if depths 4 n (nodes old) = 0 then 0 else nodes old); print_newline ()

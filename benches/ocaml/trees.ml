type tree = Leaf | Node of tree * int * tree
let rec insert x = function
  | Leaf -> Node (Leaf, x, Leaf)
  | Node (l, y, r) -> if x < y then Node (insert x l, y, r) else Node (l, y, insert x r)
let rec grow k seed t =
  if k = 0 then t else grow (k - 1) ((seed * 1103515245 + 12345) mod 2147483648) (insert (seed mod 100000) t)
let rec depths d = function Leaf -> 0 | Node (l, _, r) -> d + depths (d + 1) l + depths (d + 1) r
let rec rounds k sum = if k = 0 then sum else rounds (k - 1) (sum + depths 1 (grow 5000 k Leaf))
let () = print_int (rounds (int_of_string Sys.argv.(1)) 0); print_newline ()

type colour = Red | Black
type tree = Leaf | Node of colour * tree * int * tree
let balance_left l z d = match l with
  | Node (Red, Node (Red, a, x, b), y, c) | Node (Red, a, x, Node (Red, b, y, c)) ->
    Node (Red, Node (Black, a, x, b), y, Node (Black, c, z, d))
  | _ -> Node (Black, l, z, d)
let balance_right a x r = match r with
  | Node (Red, Node (Red, b, y, c), z, d) | Node (Red, b, y, Node (Red, c, z, d)) ->
    Node (Red, Node (Black, a, x, b), y, Node (Black, c, z, d))
  | _ -> Node (Black, a, x, r)
let rec ins (k : int) t = match t with
  | Leaf -> Node (Red, Leaf, k, Leaf)
  | Node (Red, l, x, r) -> if k < x then Node (Red, ins k l, x, r) else if x < k then Node (Red, l, x, ins k r) else t
  | Node (Black, l, x, r) -> if k < x then balance_left (ins k l) x r else if x < k then balance_right l x (ins k r) else t
let insert k t = match ins k t with Node (_, l, x, r) -> Node (Black, l, x, r) | Leaf -> Leaf
let rec build k n t = if k = n then t else match insert k t with Leaf -> Leaf | grown -> build (k + 1) n grown
let rec count t found = match t with
  | Leaf -> found
  | Node (_, l, x, r) -> count r (count l (if x mod 10 = 0 then found + 1 else found))
let () = print_int (count (build 0 (int_of_string Sys.argv.(1)) Leaf) 0); print_newline ()

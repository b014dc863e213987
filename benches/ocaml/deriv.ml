type expr = Num of int | X | Add of expr * expr | Mul of expr * expr | Exp of expr | Wave of int * expr
let rec add f g = match f, g with
  | Num m, Num n -> Num (m + n)
  | Num 0, g -> g
  | f, Num 0 -> f
  | Add (f, g), h -> add f (add g h)
  | f, g -> Add (f, g)
let rec mul f g = match f, g with
  | Num m, Num n -> Num (m * n)
  | Num 0, _ | _, Num 0 -> Num 0
  | Num 1, g -> g
  | f, Num 1 -> f
  | Mul (f, g), h -> mul f (mul g h)
  | f, g -> Mul (f, g)
let rec derive e = match e with
  | Num _ -> Num 0
  | X -> Num 1
  | Add (f, g) -> add (derive f) (derive g)
  | Mul (f, g) -> add (mul f (derive g)) (mul g (derive f))
  | Exp f -> mul e (derive f)
  | Wave (k, f) -> mul (Wave ((k + 1) mod 4, f)) (derive f)
let rec leaves = function Add (f, g) | Mul (f, g) -> leaves f + leaves g | Exp f | Wave (_, f) -> leaves f | _ -> 1
let rec times k e = if k = 0 then e else times (k - 1) (derive e)
let start = Mul (X, Mul (Wave (0, X), Exp (Mul (X, X))))
let () = print_int (leaves (times (int_of_string Sys.argv.(1)) start)); print_newline ()

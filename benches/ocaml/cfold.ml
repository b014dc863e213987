type expr = Var of int | Num of int | Add of expr * expr | Mul of expr * expr
let rec make depth seed =
  if depth = 0 then (if seed mod 7 = 0 then Var (seed mod 5) else Num (seed mod 10))
  else if depth = 1 then Mul (make 0 (seed + 1), make 0 (seed * 3))
  else Add (make (depth - 1) (seed + 1), make (depth - 1) ((seed * 5 + 2) mod 1009))
let rec append e h = match e with Add (f, g) -> Add (f, append g h) | f -> Add (f, h)
let rec turn depth e = match e with
  | Add (f, g) -> if depth < 8 then Add (turn (depth + 1) f, turn (depth + 1) g) else append (turn depth f) (turn depth g)
  | Mul (f, g) -> Mul (turn depth f, turn depth g)
  | _ -> e
let plus f g = match f, g with
  | Num m, Num n -> Num (m + n)
  | Num m, Add (Num n, g) -> Add (Num (m + n), g)
  | f, Add (Num n, g) -> Add (Num n, Add (f, g))
  | f, g -> Add (f, g)
let times f g = match f, g with Num m, Num n -> Num (m * n) | f, g -> Mul (f, g)
let rec fold e = match e with Add (f, g) -> plus (fold f) (fold g) | Mul (f, g) -> times (fold f) (fold g) | _ -> e
let rec eval = function Var i -> i | Num n -> n | Add (f, g) -> eval f + eval g | Mul (f, g) -> eval f * eval g
let () = print_int (eval (fold (turn 0 (make (int_of_string Sys.argv.(1)) 1)))); print_newline ()

type term =
  | Num of int | Var of int | Add of term * term | Sub of term * term
  | Ifz of term * term * term | Rec of term | App of term * term
type value = Number of int | Closure of term * value list
let rec lookup i = function [] -> Number 0 | v :: env -> if i = 0 then v else lookup (i - 1) env
let number = function Number n -> n | _ -> 0
let monus (a : int) b = if a < b then 0 else a - b
let rec eval env = function
  | Num n -> Number n
  | Var i -> lookup i env
  | Add (t, u) -> Number (number (eval env t) + number (eval env u))
  | Sub (t, u) -> Number (monus (number (eval env t)) (number (eval env u)))
  | Ifz (t, u, v) -> if number (eval env t) = 0 then eval env u else eval env v
  | Rec body -> Closure (body, env)
  | App (t, u) -> apply (eval env t) (eval env u)
and apply f v = match f with Closure (body, env) -> eval (v :: f :: env) body | Number _ -> f
let less k = Sub (Var 0, Num k)
let fib = Rec (Ifz (less 1, Var 0, Add (App (Var 1, less 1), App (Var 1, less 2))))
let () = print_int (number (eval [] (App (fib, Num (int_of_string Sys.argv.(1)))))); print_newline ()

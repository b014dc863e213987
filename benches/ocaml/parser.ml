let digit test input yes no = if input <> 0 && test (input mod 10) then yes (input / 10) no else no ()
let both p q input yes no = p input (fun rest retry -> q rest yes retry) no
let either p q input yes no = p input yes (fun () -> q input yes no)
let empty input yes no = yes input no
let many p =
  let rec many input yes no = either (both p many) empty input yes no in
  many
let odd = digit (fun d -> d mod 2 = 1)
let low = digit (fun d -> d < 5)
let grammar = both (many (either odd low)) (both low (many odd))
let matches n = grammar n (fun rest retry -> if rest = 0 then 1 else retry ()) (fun () -> 0)
let rec count n found = if n = 0 then found else count (n - 1) (found + matches n)
let main n = count n 0
let () = print_int (main (int_of_string Sys.argv.(1))); print_newline ()

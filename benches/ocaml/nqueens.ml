let rec safe queen gap = function
  | [] -> true
  | q :: qs -> queen <> q && queen <> q + gap && queen + gap <> q && safe queen (gap + 1) qs
let rec place queen board found =
  if queen = 0 then found else place (queen - 1) board (if safe queen 1 board then (queen :: board) :: found else found)
let rec extend n boards found = match boards with [] -> found | board :: rest -> extend n rest (place n board found)
let rec solutions n row = if row = 0 then [ [] ] else extend n (solutions n (row - 1)) []
let () = let n = int_of_string Sys.argv.(1) in print_int (List.length (solutions n n)); print_newline ()

let safe board row col =
  let rec check r =
    r = row || (let c = board r in c <> col && c + row <> col + r && c + r <> col + row && check (r + 1))
  in
  check 0
let main n =
  let rec place board row col =
    if row = n then 1
    else if col = n then 0
    else
      (if safe board row col then place (fun r -> if r = row then col else board r) (row + 1) 0 else 0)
      + place board row (col + 1)
  in
  place (fun _ -> 0) 0 0
let () = print_int (main (int_of_string Sys.argv.(1))); print_newline ()

(* By name: an argument is a function of (), called at each use. One that is already a function is passed as it is. *)
let zero () = 0
let safe board row col =
  let rec check r =
    r () = (row () : int)
    || (let c () = board r in
        c () <> (col () : int) && c () + row () <> col () + r () && c () + r () <> col () + row ()
        && check (fun () -> r () + 1))
  in
  check zero
let queens n =
  let rec place board row col =
    if row () = (n () : int) then 1
    else if col () = n () then 0
    else
      (if safe board row col then
         place (fun r -> if r () = row () then col () else board r) (fun () -> row () + 1) zero
       else 0)
      + place board row (fun () -> col () + 1)
  in
  place (fun _ -> 0) zero zero
let main n = queens (fun () -> n)
let () = print_int (main (int_of_string Sys.argv.(1))); print_newline ()

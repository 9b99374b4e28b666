(* reach < PROOF: prints the logical words that a tree reaches, for the hints of a proof by lifts. Not trusted. *)

open Verified

let () =
  try
    let proof = Certificate.proof Scanf.Scanning.stdin in
    let listed set = print_endline (Z.format "%x" set); true in
    let tables = { (make_tables proof) with listed } in
    let letters = set_of (below proof.stated.size) in
    ignore (test_lemmas proof tables (numbered Z.zero proof.lemmas) letters (fun _ -> []))
  with Failure reason -> prerr_endline reason; exit 1

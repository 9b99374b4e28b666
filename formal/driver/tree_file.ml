(* A tree file (encodings/tree.md) as the two functions that the proved walk asks. Their values depend on the file
   alone. The notes on what was asked serve only to explain a rejection, and to refuse records that nothing uses. *)

module Paths = Map.Make (struct type t = int list let compare = compare end)

let last_opened = ref None
let unopened = ref 0

let rec varint data offset shift value =
  if offset >= String.length data then failwith "a tree file ends inside a record";
  let byte = Char.code data.[offset] in
  let value = value lor ((byte land 127) lsl shift) in
  if shift > 28 || value >= 1 lsl 31 then failwith "a number in a tree file is too large";
  if byte < 128 then (value, offset + 1) else varint data (offset + 1) (shift + 7) value

let rec index data offset records =
  if offset > String.length data then failwith "a tree file ends inside a record"
  else if offset = String.length data then records
  else
    let rec steps count path offset =
      if count = 0 then (path, offset)
      else let step, offset = varint data offset 0 0 in steps (count - 1) (step :: path) offset in
    let count, offset = varint data offset 0 0 in
    let path, offset = steps count [] offset in
    let size, start = varint data offset 0 0 in
    if Paths.mem path records then failwith "a record is repeated";
    index data (start + size) (Paths.add path (start, start + size, ref false) records)

let of_string name data : Verified.file =
  let records = index data 0 Paths.empty in
  unopened := !unopened + Paths.cardinal records;
  let read offset =
    if Z.to_int offset >= String.length data then None
    else
      let value, next = varint data (Z.to_int offset) 0 0 in
      let symbol = match value with 0 -> Verified.Leaf | 1 -> Deferred | _ -> Branch (Z.of_int (value - 2)) in
      Some (symbol, Z.of_int next) in
  let record reversed =
    let path = List.map Z.to_int reversed in
    last_opened := Some (name, List.rev path);
    Paths.find_opt path records |> Option.map (fun (start, stop, opened) ->
      if not !opened then (opened := true; decr unopened);
      (Z.of_int start, Z.of_int stop)) in
  { read; record }

let load = function
  | None -> of_string "" ""
  | Some name ->
    let file = open_in_bin name in
    let data = really_input_string file (in_channel_length file) in
    close_in file;
    of_string name data

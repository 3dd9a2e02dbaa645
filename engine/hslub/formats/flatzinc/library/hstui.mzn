% FlatZinc's arrays have one axis and count from 1, so these are told what that leaves out.

predicate hstui_table(array[int] of var int: xs, array[int] of int: rows);
predicate hstui_regular(array[int] of var int: xs, int: first, int: width,
  array[int] of int: steps, int: start, set of int: accepting);
predicate hstui_inverse(array[int] of var int: f, int: first, array[int] of var int: g, int: g_first);
predicate hstui_circuit(array[int] of var int: xs, int: first);
predicate hstui_subcircuit(array[int] of var int: xs, int: first);

function int: hstui_first(array[int] of var int: xs) =
  if length(xs) = 0 then 1 else min(index_set(xs)) endif;

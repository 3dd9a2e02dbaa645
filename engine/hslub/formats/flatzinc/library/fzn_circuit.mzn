include "hstui.mzn";

predicate fzn_circuit(array[int] of var int: xs) =
  hstui_circuit(xs, hstui_first(xs));

include "hstui.mzn";

predicate fzn_subcircuit(array[int] of var int: xs) =
  hstui_subcircuit(xs, hstui_first(xs));

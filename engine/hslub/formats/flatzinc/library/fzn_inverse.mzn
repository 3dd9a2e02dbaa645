include "hstui.mzn";

predicate fzn_inverse(array[int] of var int: f, array[int] of var int: invf) =
  hstui_inverse(f, hstui_first(f), invf, hstui_first(invf));

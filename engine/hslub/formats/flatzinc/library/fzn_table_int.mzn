include "hstui.mzn";

predicate fzn_table_int(array[int] of var int: xs, array[int, int] of int: tuples) =
  hstui_table(xs, array1d(tuples));

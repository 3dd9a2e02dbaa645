include "hstui.mzn";

predicate fzn_disjunctive_opt(array[int] of var opt int: start, array[int] of var int: duration) =
  let { set of int: tasks = hstui_possible(start) } in
  hstui_optional_disjunctive([deopt(start[i]) | i in tasks], [duration[i] | i in tasks],
    [occurs(start[i]) | i in tasks]);

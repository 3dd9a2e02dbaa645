include "hstui.mzn";

predicate fzn_cumulative_opt(array[int] of var opt int: start, array[int] of var int: duration,
  array[int] of var int: resource, var int: capacity) =
  let { set of int: tasks = hstui_possible(start) } in
  hstui_optional_cumulative([deopt(start[i]) | i in tasks], [duration[i] | i in tasks],
    [resource[i] | i in tasks], capacity, [occurs(start[i]) | i in tasks]);

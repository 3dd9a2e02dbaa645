% FlatZinc's arrays have one axis, count from 1 and hold no absent values. These are told the rest.

predicate hstui_table(array[int] of var int: xs, array[int] of int: rows);
predicate hstui_regular(array[int] of var int: xs, int: first, int: width,
  array[int] of int: steps, int: start, set of int: accepting);
predicate hstui_inverse(array[int] of var int: f, int: first, array[int] of var int: g, int: g_first);
predicate hstui_circuit(array[int] of var int: xs, int: first);
predicate hstui_subcircuit(array[int] of var int: xs, int: first);
predicate hstui_optional_cumulative(array[int] of var int: start, array[int] of var int: duration,
  array[int] of var int: resource, var int: capacity, array[int] of var bool: present);
predicate hstui_optional_disjunctive(array[int] of var int: start, array[int] of var int: duration,
  array[int] of var bool: present);

% These always hold. They name a variable, or what the compiler makes of it.
predicate hstui_int_part(string: name, array[int] of set of int: axes, array[int] of var int: xs);
predicate hstui_bool_part(string: name, array[int] of set of int: axes, array[int] of var bool: xs);

function set of int: hstui_possible(array[int] of var opt int: xs) =
  {i | i in index_set(xs) where hstui_may(occurs(xs[i]))};

test hstui_may(var bool: b) = if is_fixed(b) then fix(b) else true endif;

function var int: hstui_deopt(var opt int: x) =
  if not is_fixed(x) \/ hstui_may(occurs(x)) then deopt(x) else 0 endif;

function var bool: hstui_deopt(var opt bool: x) =
  if not is_fixed(x) \/ hstui_may(occurs(x)) then deopt(x) else false endif;

function set of int: hstui_span(array[int] of int: ns) =
  if length(ns) = 0 then 1..0 else min(ns)..max(ns) endif;

function int: hstui_first(array[int] of var int: xs) =
  if length(xs) = 0 then 1 else min(index_set(xs)) endif;

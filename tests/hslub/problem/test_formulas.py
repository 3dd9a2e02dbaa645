from hslub.problem.formulas import evaluate, repetition


def test_a_shared_part_is_evaluated_once():
    formula = ["linear", 1, [[0, 1]], []]
    assert repetition(formula) == 1
    for _ in range(80):
        formula = ["sum", [1, 1], [formula, formula]]
    assert evaluate(formula, [2]) == 3 * 2**80 and repetition(formula) > 2**70

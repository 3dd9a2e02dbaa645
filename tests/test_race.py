"""The measures that the races publish."""

import pytest
from models import Parts, linear_of
from outcomes import Outcome, known_bounds, trails

from tests.support.files import assignments, optimum, parsed


def test_each_bound_trails_the_best_of_the_row_and_the_known(tmp_path):
    (table := tmp_path / "known.tsv").write_text("instance\tlower\tupper\na\t80\t-\n")
    row = {"one": Outcome(1, 40, 100), "other": Outcome(1, None, 125), "bad": Outcome(1, 9, 9, "?")}
    assert trails(row, known_bounds(table)["a"]) == {
        "one": (0.5, 0),
        "other": (1, pytest.approx(0.2)),
        "bad": (1, 1),
    }


def test_the_linear_model_has_the_files_optimum(tmp_path):
    text = (
        "a 3 3 4 99\n2 3 2\n1 0 0 1 0 4\n1 2 0 1 1 3\n"
        "2 0 1 2 3 0 0 0 1 0 99 1 1 99\n2 0 2 -1 knapsack 2 1 1\n"
    )
    (path := tmp_path / "a.wcsp").write_text(text)
    linear = linear_of(Parts(str(path), booleans=True))

    def total(terms, point):
        return sum(weight * point[column - 1] for column, weight in terms.items())

    def holds(point):
        sums = ((total(terms, point), low, high) for terms, low, high in linear.rows)
        return all(low <= own and (high is None or own <= high) for own, low, high in sums)

    points = filter(holds, assignments([2] * len(linear.costs)))
    best = linear.constant + min(total(linear.costs, point) for point in points)
    assert best == optimum(parsed(text)) == 5

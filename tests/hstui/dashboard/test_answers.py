"""Pictures, what-ifs, conflicts and comparisons, on runs that were really solved."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hslub
from hstui.dashboard.panel import length
from hstui.dashboard.views import view_of
from hstui.dashboard.views.view import Cursor
from hstui.pictures import Pictures
from hstui.pictures.breakdown import Breakdown
from hstui.runs.follower import read_state
from hstui.runs.records import Best
from tests.support.app import state_when
from tests.support.effort import cases
from tests.support.planning import deliveries, errands, shop, solved, ward
from tests.support.scripted import viewing


def contents(run):
    return {path: path.read_bytes() for path in run.folder.rglob("*") if path.is_file()}


async def test_the_grid_marks_what_pays_and_the_list_stays():
    async with viewing(solved(ward()), rich_colour=False) as viewer:
        await viewer.press("s")
        await viewer.sees("[b]ann  day*off day*")
        await viewer.sees("([b]ann,1) = day; pays wages 1, wishes 1")
        await viewer.press("down", "right")
        await viewer.sees("(bob,2) = day")
        await viewer.press("v")
        await viewer.sees("1-6 of 6")


@pytest.mark.parametrize(
    ("model", "texts"),
    [
        (shop, ["saw ", "▏door,0", "crew (of 3)", "door,0: 0 to 3"]),
        (deliveries, ["length 12, load 5 of 10", "depot → farm → depot"]),
        (errands, ["trip  2 stops, length 10", "home → "]),
    ],
)
async def test_tasks_and_routes_are_drawn(model, texts):
    async with viewing(solved(model())) as viewer:
        await viewer.press("s")
        for text in texts:
            await viewer.sees(text)


@pytest.fixture(scope="module")
def pictures():
    found = []
    for problem in (model().build() for model in (ward, shop, deliveries, errands)):
        result = hslub.solve(problem)
        breakdown = Breakdown.of(problem, Best(0, "", "", result.cost, result.solution, ((0, 0),)))
        front = hslub.solve(ward().build(), hslub.Options(front=["wishes", "wages"])).solutions
        found += Pictures(problem).of(breakdown, front)
    return found


@settings(max_examples=cases(100))
@given(st.data(), st.integers(12, 170), st.integers(3, 50))
def test_pictures_fit_wherever_the_cursor_is(pictures, data, width, height):
    view = view_of(data.draw(st.sampled_from(pictures)), changed_only=data.draw(st.booleans()))
    view.cursor = Cursor(zoom=data.draw(st.integers(0, 9)))
    for move in data.draw(st.lists(st.tuples(*[st.integers(-9, 9)] * 2), min_size=1, max_size=3)):
        view.move(*move)
        rows = view.draw(width, height)
        assert len(rows) <= height and (width < 40 or max(map(length, rows)) <= width)


async def branched(viewer):
    visit = await viewer.until(lambda: viewer.app.onward)
    return visit.run, state_when(visit.run, lambda state: state.ended)


async def test_pinning_a_value_starts_a_new_run_and_leaves_the_first_alone():
    before = contents(first := solved(ward()))
    async with viewing(first) as viewer:
        await viewer.press("s")
        await viewer.sees("wishes 1")
        await viewer.press("w")
        await viewer.enter("noon")
        await viewer.sees("there is no value 'noon'; it has off, day")
        await viewer.enter("OF")
        run, state = await branched(viewer)
    assert contents(first) == before and state.phase == "optimal"
    async with viewing(run) as viewer:
        await viewer.press("s")
        await viewer.sees("If ([b]ann,1) is off: cost 7 (+2); 2 variables changed.")
        await viewer.press("escape", "c", "enter")
        await viewer.sees("differs by +2, and its solution in 2 variables")
        await viewer.sees("(bob,1)")


async def test_a_paid_rule_is_made_hard():
    async with viewing(solved(ward())) as viewer:
        await viewer.press("s")
        await viewer.sees("wishes 1")
        await viewer.press("enter", "end", "w")
        await viewer.sees("must hold?")
        await viewer.press("y")
        _, state = await branched(viewer)
    assert (state.best.cost, state.manifest.origin.cost) == (7, 5)


async def test_a_conflict_is_browsed_and_a_rule_of_it_dropped():
    (model := ward()).add(
        [model.variable((n, 2)) == "off" for n in ("[b]ann", "bob")], name="leave"
    )
    first = solved(model)
    assert [rule.name for rule in read_state(first).result().conflict] == [
        "(cover,2)",
        "leave",
        "leave",
    ]
    async with viewing(first) as viewer:
        await viewer.sees("These 3 rules cannot all hold")
        assert "lower bound" not in viewer.text()
        await viewer.press("end")
        await viewer.sees("On 1 variable: (bob,2)")
        await viewer.press("w", "enter")
        _, state = await branched(viewer)
    assert state.best.cost == 5


async def test_a_front_is_stepped_through_and_drawn():
    async with viewing(solved(ward(), front=["wishes", "wages"])) as viewer:
        await viewer.sees("The front is proved: 2 solutions")
        await viewer.press("s")
        await viewer.sees("Solution 1 of 2: cost 7 (wishes 0, wages 7)")
        await viewer.press("n", "v")
        await viewer.sees("Solution 2 of 2: cost 5 (wishes 1, wages 4)")
        await viewer.sees("─wishes─")

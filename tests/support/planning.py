"""Tiny models of each kind that has a picture."""

import hslub
from hstui.runs.instance import Instance
from hstui.runs.ownership import create
from hstui.runs.session import Session


def ward():
    """Its one optimum costs 5, and breaks a wish."""
    model = hslub.ProblemBuilder("ward")
    for day, wages in enumerate([(1, 4), (3, 2), (1, 2)], 1):
        staff = [model.add_variable((nurse, day), ["off", "day"]) for nurse in ("[b]ann", "bob")]
        model.add_count(staff, "day", "==", 1, name=("cover", day))
        model.add_linear_cost(
            sum(w * (x == "day") for w, x in zip(wages, staff, strict=True)), name="wages"
        )
    model.add(model.variable(("[b]ann", 1)) == "off", penalty=1, name="wishes")
    return model


def shop():
    model = hslub.ProblemBuilder("shop")
    jobs = {"door": (3, 4), "desk": (5, 2)}
    start = {(j, k): model.add_variable(("start", j, k), 30) for j in jobs for k in range(2)}
    for k, machine in enumerate(["saw", "paint"]):
        model.add_no_overlap([start[j, k] for j in jobs], [jobs[j][k] for j in jobs], name=machine)
    model.add([start[j, 1] >= start[j, 0] + jobs[j][0] for j in jobs])
    model.add_cumulative(start.values(), [3, 4, 5, 2], [2, 1, 1, 1], 3, name="crew")
    model.add_linear_cost(sum(start.values()))
    return model


def deliveries():
    model = hslub.ProblemBuilder("deliveries")
    km = {"depot": 0, "mill": 4, "farm": 6, "quay": -3}
    drive = {(a, b): model.add_variable((a, b), 2) for a in km for b in km if a != b}
    arcs = [(a, b, taken) for (a, b), taken in drive.items()]
    model.add_routes(arcs, "depot", demands={"mill": 6, "farm": 5, "quay": 6}, capacity=10)
    model.add_linear_cost(sum(abs(km[a] - km[b]) * taken for (a, b), taken in drive.items()))
    return model


def errands():
    model, place = hslub.ProblemBuilder("errands"), {"home": 0, "bank": 2, "shop": 5, "lake": 20}
    after = {stop: model.add_variable(stop, list(place)) for stop in place}
    model.add_circuit(after, optional=["lake"], name="trip")
    model.add_linear_cost(
        sum(abs(place[a] - place[b]) * (after[a] == b) for a in place for b in place)
    )
    return model


def solved(model, **options):
    """A run of it that is over."""
    instance = Instance.of(model.build())
    ownership = create(instance, instance.manifest(hslub.Options(in_process=True, **options)), None)
    Session(ownership.state, ownership).run(instance.problem)
    return ownership.run

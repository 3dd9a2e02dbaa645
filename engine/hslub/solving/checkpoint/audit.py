"""Which of a log's records can be believed."""

from hslub.network.cores import SERIAL_BITS, Core, Merge, Structure, Sum
from hslub.network.levels import BITS, RANK, integer_levels
from hslub.network.network import Network
from hslub.solving.checkpoint.facts import Record


def standing(records: list[Record]) -> list[Record]:
    """A `reset` withdraws all that came before it, but for solutions."""
    last = max((place for place, r in enumerate(records) if r["type"] == "reset"), default=0)
    return [r for r in records[:last] if r["type"] == "solution"] + records[last:]


def flaw(records: list[Record], least: int | None) -> str | None:
    """What shows that bounds or cores may be false. `least` is the cost of a checked solution."""
    terms: set[tuple[str, int]] = set()
    assumed = None  # by the latest fact of this solve
    for record in records:
        if record["type"] == "header":
            assumed = None
        elif record["type"] == "bound" and record.get("exact", True):  # others are dropped alone
            if least is not None and record["cost"] > least:
                return "a bound above a solution"
            if assumed is not None and record["cost"] > assumed:
                return "a bound above what its cores assume"
        if "term" in record:
            if (record["model"], record["term"]) in terms:
                return "two merged terms of one number"
            terms.add((record["model"], record["term"]))
        assumed = record.get("below", assumed)
    return None


def bound(records: list[Record], exact: bool | None) -> int:
    """The best lower bound that is marked exact, floating point (False), or not at all (None)."""
    own = (r["cost"] for r in records if r["type"] == "bound" and r.get("exact") is exact)
    return max(own, default=0)


def last_serial(records: list[Record]) -> int:
    """Of any merged term that they name, since a later solve may use the facts left out now."""
    terms = [record.get("term", 0) for record in records]
    terms += [max(record["levels"]) >> BITS for record in records if record.get("levels")]
    return int(max(terms, default=0)) >> SERIAL_BITS


def covers(below: int | None, cutoff: int | None) -> bool:
    """Whether what holds for solutions under `below` holds for all those still wanted."""
    return below is None or (cutoff is not None and cutoff <= below)


def sound(records: list[Record], network: Network, cutoff: int | None) -> list[Structure]:
    """Leave out the facts that rest on a lost solution or a lost merged term, and those on levels
    that only an earlier release gave to a network's many integers."""
    own = network.functions
    counts = dict(enumerate(integer_levels(network.integers).tolist(), network.first_integer))
    merged: set[int] = set()
    facts: list[Structure] = []
    for record in records:
        if record["type"] == "sum":
            fact: Structure = Sum(record["term"], record["left"], record["right"])
            terms = [record["left"], record["right"]]
        elif record["type"] in ("core", "merge") and covers(record["below"], cutoff):
            fact = Core(tuple(record["levels"]))
            terms = [level >> BITS for level in fact.levels]
            if any(level & RANK > counts.get(level >> BITS, RANK) for level in fact.levels):
                continue
            if record["type"] == "merge":
                fact = Merge(
                    record["term"], fact.levels, record["floor"], record["chain"], record["bound"]
                )
        else:
            continue
        if all(term < own or term in merged for term in terms):
            facts.append(fact)
            if not isinstance(fact, Core):
                merged.add(fact.term)
    return facts

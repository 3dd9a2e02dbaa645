"""Who leads a technique while its own leader is silent or dead."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from hslub.parallel.facts import Lead
from hslub.parallel.technique import Assignment

NO_LEAD = Lead(frozenset())


def inherited_leads(
    threads: Sequence[Sequence[Assignment]], gone: Iterable[int], able: Iterable[int]
) -> dict[int, Lead]:
    """Each technique led by a thread that is gone passes to the able one with most time for it."""
    leaderless = {each.technique.name for index in gone for each in threads[index] if each.leads}
    heirs: dict[str, tuple[float, int]] = {}  # by technique: a weight, and its thread
    for index in able:
        for technique, weight, _ in threads[index]:
            if technique.name in leaderless and weight > heirs.get(technique.name, (0, 0))[0]:
                heirs[technique.name] = weight, index
    names = defaultdict[int, set[str]](set)
    for name, (_, index) in heirs.items():
        names[index].add(name)
    return {index: Lead(frozenset(own)) for index, own in names.items()}

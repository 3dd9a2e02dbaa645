"""The solver threads of one solve, and the techniques that each runs."""

from hslub import tuning
from hslub.network.network import Network
from hslub.network.sizes import is_large
from hslub.parallel.pool import Pool
from hslub.parallel.supervisor import Plan
from hslub.parallel.technique import Assignment, Technique
from hslub.solving.ablation import left_out
from hslub.solving.options import Options, thread_count


def thread_names(options: Options) -> list[str]:
    return [role + (str(variant + 1) if variant else "") for role, variant in _roles(options)]


def plan(options: Options, network: Network, listed: int | None = None) -> Plan:
    """To list solutions, `listed` is how many of the network's variables tell them apart."""
    from hslub.solving.registry import TECHNIQUES  # which presolve alone has no need of

    paper, without = options.preset == "paper", left_out()

    def fitness(technique: Technique) -> float:
        if not (network.all_listed or technique.integers):
            return 0
        if listed is not None:
            return technique.lists(network, listed)
        return 1 if paper else technique.suits(network)

    fits = ((t, fitness(t)) for t in TECHNIQUES if t.name not in without)
    wanted = {technique: float(fit) for technique, fit in fits if fit}
    if _roles(options) == [("lb", 0), ("ub", 0)] and not paper and is_large(network):
        wanted = {_on_one_thread(technique): fit for technique, fit in wanted.items()}
    assign = _as_published if paper else _assigned
    threads = [assign(wanted, role, variant) for role, variant in _roles(options)]
    return Plan(_with_leaders(threads), options.seed, options.in_process, listed)


def favouring(whole: Plan, name: str | None) -> Plan:
    """This technique gets most of the time of the thread that leads it."""
    threads = [
        [
            a._replace(weight=tuning.Series.FAVOUR) if a.leads and a.technique.name == name else a
            for a in own
        ]
        for own in whole.techniques
    ]
    return whole._replace(techniques=threads)


def probe_of(whole: Plan, network: Network) -> Plan | None:
    """The first threads, with their main techniques that can show something in milliseconds."""
    if is_large(network):
        return None
    rewriting = tuning.Portfolio.SECONDS_PER_TUPLE * len(network.tables.costs)

    def quick(technique: Technique) -> bool:
        """Those with a dear set-up begin by rewriting the tables, which cannot be cut short."""
        seconds = technique.outlay(network) + rewriting * (
            technique.set_up >= tuning.Portfolio.DEAR_SET_UP
        )
        return not technique.library and seconds < tuning.Portfolio.PROBE_SECONDS

    threads = [
        [a for a in own if a.weight > tuning.Portfolio.SMALL_CLAIM and quick(a.technique)]
        for own in whole.techniques[: tuning.Portfolio.PROBING_THREADS]
    ]
    return whole._replace(techniques=threads, shares_process=True) if any(threads) else None


def worth_probing(pool: Pool, seconds: float, first: bool) -> bool:
    """For longer if a search is well on its way, or if this is one of a solve's later stages."""
    if seconds < (tuning.Portfolio.PROBE_SECONDS if first else tuning.Portfolio.LATER_PROBE):
        return True
    remaining = (search.explored(pool.limit).remaining for search in pool.searches.values())
    return (
        seconds + min(remaining, default=tuning.Portfolio.LONGEST_PROBE)
        < tuning.Portfolio.LONGEST_PROBE
    )


def _on_one_thread(technique: Technique) -> Technique:
    """A second copy of a large network must earn its memory, as one in a shared search does."""
    lb, ub = technique.lb, technique.ub
    if (
        technique.set_up < tuning.Portfolio.DEAR_SET_UP
        and min(lb, ub) > tuning.Portfolio.SMALL_CLAIM
    ):
        return technique
    return technique._replace(once=True, lb=lb if lb > ub else 0)


def _with_leaders(threads: list[dict[Technique, float]]) -> list[list[Assignment]]:
    """Each technique is led by the first thread that has most time for it.

    One that runs only `once` is given to every thread, so that any of them can take it over.
    """

    def leader(technique: Technique) -> int:
        return max(range(len(threads)), key=lambda index: threads[index].get(technique, 0))

    leaders = {technique: leader(technique) for technique in {t for own in threads for t in own}}
    standby = {t: threads[leaders[t]][t] for own in threads for t in own if t.once}
    return [
        [Assignment(t, weight, leaders[t] == index) for t, weight in (own | standby).items()]
        for index, own in enumerate(threads)
    ]


def _roles(options: Options) -> list[tuple[str, int]]:
    """Each thread's role, and how many before it have the same."""
    count = thread_count(options)
    if options.algorithm != "lub" or count == 1:
        return [(options.algorithm, index) for index in range(count)]
    return [("ub" if index % 2 else "lb", index // 2) for index in range(count)]


def _as_published(
    techniques: dict[Technique, float], role: str, variant: int
) -> dict[Technique, float]:
    return {
        t._replace(loop=t.paper.loop, library=t.paper.library): 1.0
        for t in techniques
        if t.paper and role in (t.paper.role, "lub")
    }


def _assigned(
    techniques: dict[Technique, float], role: str, variant: int
) -> dict[Technique, float]:
    """Each further thread of a role puts most of its time into another of its techniques."""
    claims = ((t, {"lb": t.lb, "ub": t.ub, "lub": max(t.lb, t.ub)}[role]) for t in techniques)
    own = {t: weight * techniques[t] for t, weight in claims if weight and not (variant and t.once)}
    if variant and own:
        own[list(own)[(variant - 1) % len(own)]] = tuning.Portfolio.SPECIALITY
    return own

"""The solver threads of one solve, and the techniques that each runs."""

from dataclasses import replace

from hslub.parallel.supervisor import Plan
from hslub.parallel.technique import Assignment, Claim, Technique, always
from hslub.solving.ablation import left_out
from hslub.solving.options import Options, thread_count

_SPECIALITY = Claim(weight=8)


def thread_names(options: Options) -> list[str]:
    return [role + (str(variant + 1) if variant else "") for role, variant in _roles(options)]


def plan(options: Options) -> Plan:
    from hslub.techniques import TECHNIQUES  # which presolve alone has no need of

    wanted = [technique for technique in TECHNIQUES if technique.name not in left_out()]
    paper = options.preset == "paper"
    assign = _as_published if paper else _assigned
    threads = [assign(wanted, role, variant) for role, variant in _roles(options)]
    return Plan(threads, paper, options.seed, options.in_process)


def _roles(options: Options) -> list[tuple[str, int]]:
    """Each thread's role, and how many before it have the same."""
    count = thread_count(options)
    if options.algorithm != "lub" or count == 1:
        return [(options.algorithm, index) for index in range(count)]
    return [("ub" if index % 2 else "lb", index // 2) for index in range(count)]


def _as_published(techniques: list[Technique], role: str, variant: int) -> list[Assignment]:
    return [
        (replace(t, suits=always), Claim())
        for t in techniques
        if t.paper and role in (t.paper, "lub")
    ]


def _assigned(techniques: list[Technique], role: str, variant: int) -> list[Assignment]:
    """Each further thread of a role puts most of its time into another of its techniques."""
    claims = ((t, {"lb": t.lb, "ub": t.ub, "lub": t.alone or t.ub}[role]) for t in techniques)
    own = [(t, claim) for t, claim in claims if claim and not (variant and t.once)]
    if variant and own:
        special = (variant - 1) % len(own)
        own[special] = own[special][0], _SPECIALITY
    return own

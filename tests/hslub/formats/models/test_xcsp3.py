"""Each form of XCSP3's constraints, against its definition."""

import lzma
import subprocess
from importlib.util import find_spec
from itertools import combinations, pairwise, product
from pathlib import Path
from random import Random
from shutil import which

import pytest

import hslub
from hslub.formats.solutions import write_solution
from hslub.formats.stored import store
from hslub.formats.xcsp3 import reader
from hslub.solving.claims import completed
from hslub.solving.enumeration import each_solution
from tests.support.effort import cases
from tests.support.files import parsed, refusal

SIZE = 4
X = "<list> x[] </list>"
THREE = "<list> x[0..2] </list>"
SQUARE = "<matrix> (x[0],x[1])(x[2],x[3]) </matrix>"
PAIRS = "<list> x[0] x[1] </list><list> x[2] x[3] </list>"


def instance(constraints, objective="", domain="0..3", variables=""):
    return (
        f'<instance format="XCSP3" type="{"COP" if objective else "CSP"}">\n'
        f'<variables><array id="x" size="[{SIZE}]"> {domain} </array>{variables}</variables>\n'
        f"<constraints>\n{constraints}\n</constraints>\n"
        f"{objective and f'<objectives>{objective}</objectives>'}</instance>"
    )


def solutions(text):
    problem = parsed(text, "xml")
    found = each_solution(problem, len(problem.domains) - problem.helpers, 0, lambda: None)
    return sorted(tuple(problem.names.assignment(each).values()) for each in found)


def circuit(x):
    moved, seen = [at for at in range(SIZE) if x[at] != at], set()
    at = moved[0] if moved else 0
    while at not in seen:
        seen.add(at)
        at = x[at]
    return len({*x}) == SIZE and seen == {*moved}


def apart(tasks):
    return all(a + n <= b or b + m <= a for (a, n), (b, m) in combinations(tasks, 2))


def peak(tasks):
    return max(sum(h for s, n, h in tasks if s <= t < s + n) for t in range(8))


def load(x, sizes, number):
    return sum(size for own, size in zip(x, sizes, strict=False) if own == number)


def precede(x, values):
    return all(b not in x or a in x[: x.index(b)] for a, b in pairwise(values))


def condition(text):
    return f"<condition> ({text}) </condition>"


DEFINITIONS = [
    (
        "extension",
        f"{X}<supports> (0,*,1,2)(3,3,*,*) </supports>",
        lambda x: x[:2] == (3, 3) or (x[0], *x[2:]) == (0, 1, 2),
    ),
    (
        "extension",
        f"{THREE}<conflicts> (0,1,2)(1,*,7)(3,*,1) </conflicts>",
        lambda x: x[:3] != (0, 1, 2) and x[:3:2] != (3, 1),
    ),
    ("extension", "<list> x[1] </list><conflicts> 0 2..3 </conflicts>", lambda x: x[1] == 1),
    ("extension", "<list> x[1] x[0] </list><supports> </supports>", lambda x: False),
    (
        "regular",
        f"{X}<transitions>(a,0,a)(a,1,b)(a,1,a)(b,2,b)</transitions><start>a</start><final>b</final>",
        lambda x: (
            "".join(map(str, x)).rstrip("2").endswith("1")
            and {*"".join(map(str, x)).rstrip("2")} <= {"0", "1"}
        ),
    ),
    (
        "mdd",
        "<list>x[0] x[1]</list><transitions>(r,0,a)(r,2,b)(a,1,t)(b,3,t)</transitions>",
        lambda x: x[:2] in ((0, 1), (2, 3)),
    ),
    ("allDifferent", "x[0] add(x[1],1) x[2]", lambda x: len({x[0], x[1] + 1, x[2]}) == 3),
    ("allDifferent", f"{X}<except> 0 3 </except>", lambda x: x.count(1) < 2 and x.count(2) < 2),
    ("allDifferent", PAIRS, lambda x: x[:2] != x[2:]),
    ("allDifferent", SQUARE, lambda x: not {x[0], x[3]} & {x[1], x[2]}),
    ("allEqual", "x[1..3]", lambda x: len({*x[1:]}) == 1),
    ("allEqual", f"{X}<except> 0 </except>", lambda x: len({*x} - {0}) < 2),
    (
        "ordered",
        f"{THREE}<lengths> 0 2 </lengths><operator> le </operator>",
        lambda x: x[0] <= x[1] <= x[2] - 2,
    ),
    ("ordered", f"{THREE}<operator> gt </operator>", lambda x: x[0] > x[1] > x[2]),
    ("lex", f"{PAIRS}<operator> gt </operator>", lambda x: x[:2] > x[2:]),
    ("lex", f"{SQUARE}<operator> le </operator>", lambda x: x[:2] <= x[2:] and x[::2] <= x[1::2]),
    ("precedence", "x[]", lambda x: precede(x, range(4))),
    (
        "precedence",
        f'{X}<values covered="true"> 2 0 </values>',
        lambda x: 0 in x and precede(x, (2, 0)),
    ),
    (
        "sum",
        f"{THREE}<coeffs> 2 -1 3 </coeffs>{condition('le,x[3]')}",
        lambda x: 2 * x[0] - x[1] + 3 * x[2] <= x[3],
    ),
    (
        "sum",
        f"<list>x[0] x[1]</list><coeffs>x[2] x[3]</coeffs>{condition('in,3..5')}",
        lambda x: 3 <= x[0] * x[2] + x[1] * x[3] <= 5,
    ),
    (
        "sum",
        f"<list>eq(x[0],1) x[1]</list>{condition('notin,{1,3}')}",
        lambda x: (x[0] == 1) + x[1] not in (1, 3),
    ),
    (
        "count",
        f"{THREE}<values> 1 x[3] </values>{condition('eq,2')}",
        lambda x: sum(v in (1, x[3]) for v in x[:3]) == 2,
    ),
    ("nValues", f"{THREE}{condition('eq,x[3]')}", lambda x: len({*x[:3]}) == x[3]),
    ("nValues", f"{X}<except> 0 </except>{condition('lt,2')}", lambda x: len({*x} - {0}) < 2),
    (
        "cardinality",
        f'{THREE}<values closed="true"> 0 2 </values><occurs> 1..2 x[3] </occurs>',
        lambda x: {*x[:3]} <= {0, 2} and 1 <= x[:3].count(0) <= 2 and x[:3].count(2) == x[3],
    ),
    ("maximum", f"{THREE}{condition('ne,x[3]')}", lambda x: max(x[:3]) != x[3]),
    ("minimum", f"{X}{condition('eq,1')}", lambda x: min(x) == 1),
    ("maximumArg", f"{THREE}{condition('eq,x[3]')}", lambda x: x[3] < 3 and x[x[3]] == max(x[:3])),
    (
        'minimumArg rank="first"',
        f"{THREE}{condition('eq,x[3]')}",
        lambda x: x[3] == x.index(min(x[:3])),
    ),
    (
        "element",
        '<list startIndex="1"> x[0] x[1] </list><index> x[2] </index><value> x[3] </value>',
        lambda x: x[2] in (1, 2) and x[x[2] - 1] == x[3],
    ),
    (
        "element",
        f"<list> 3 1 2 </list><index> x[0] </index>{condition('gt,x[1]')}",
        lambda x: (3, 1, 2, -1)[x[0]] > x[1],
    ),
    ("element", f"{THREE}<value> x[3] </value>", lambda x: x[3] in x[:3]),
    (
        "element",
        "<matrix>(1,2,3)(0,2,1)</matrix><index>x[0] x[1]</index><value>x[2]</value>",
        lambda x: x[0] < 2 and x[1] < 3 and ((1, 2, 3), (0, 2, 1))[x[0]][x[1]] == x[2],
    ),
    ("channel", "x[]", lambda x: all(x[v] == at for at, v in enumerate(x))),
    (
        "channel",
        '<list startIndex="1">x[0] x[1]</list><list>x[2] x[3]</list>',
        lambda x: x in ((0, 1, 1, 2), (1, 0, 2, 1)),
    ),
    ("channel", "<list>x[0]</list><list>x[1..3]</list>", lambda x: x[0] < 3 and x[x[0] + 1] == 0),
    (
        "channel",
        f"{THREE}<value> x[3] </value>",
        lambda x: [at for at in range(3) if x[at] == 1] == [x[3]],
    ),
    (
        "noOverlap",
        "<origins>x[0..2]</origins><lengths>2 x[3] 1</lengths>",
        lambda x: apart([t for t in zip(x, (2, x[3], 1), strict=False) if t[1]]),
    ),
    (
        'noOverlap zeroIgnored="false"',
        "<origins>x[0..2]</origins><lengths>2 0 1</lengths>",
        lambda x: apart([*zip(x, (2, 0, 1), strict=False)]),
    ),
    (
        "noOverlap",
        "<origins>(x[0],x[1])(x[2],x[3])</origins><lengths>(2,1)(1,3)</lengths>",
        lambda x: apart([(x[0], 2), (x[2], 1)]) or apart([(x[1], 1), (x[3], 3)]),
    ),
    (
        "cumulative",
        f"<origins>x[0..2]</origins><lengths>2 3 1</lengths>"
        f"<heights>1 2 1</heights>{condition('le,x[3]')}",
        lambda x: peak([*zip(x, (2, 3, 1), (1, 2, 1), strict=False)]) <= x[3],
    ),
    (
        "binPacking",
        f"{X}<sizes>1 2 3 2</sizes>{condition('le,3')}",
        lambda x: all(load(x, (1, 2, 3, 2), n) <= 3 for n in x),
    ),
    (
        "binPacking",
        f"{THREE}<sizes>1 2 3</sizes><limits>3 0 4 1</limits>",
        lambda x: all(load(x, (1, 2, 3), n) <= most for n, most in enumerate((3, 0, 4, 1))),
    ),
    (
        "binPacking",
        "<list>x[0] x[1]</list><sizes>1 2</sizes><loads>x[2] x[3]</loads>",
        lambda x: max(x[:2]) < 2 and x[2:] == (load(x, (1, 2), 0), load(x, (1, 2), 1)),
    ),
    (
        "knapsack",
        f"{THREE}<weights>1 2 3</weights>{condition('le,6')}"
        f"<profits>3 1 2</profits>{condition('ge,7')}",
        lambda x: x[0] + 2 * x[1] + 3 * x[2] <= 6 and 3 * x[0] + x[1] + 2 * x[2] >= 7,
    ),
    (
        "flow",
        f"{THREE}<balance>3 0 -3</balance><arcs>(0,1)(1,2)(0,2)</arcs>"
        f"<weights>1 1 0</weights>{condition('le,x[3]')}",
        lambda x: x[0] == x[1] == 3 - x[2] and 2 * x[0] <= x[3],
    ),
    ("circuit", "x[]", circuit),
    (
        "circuit",
        f"{X}<size> 3 </size>",
        lambda x: circuit(x) and sum(v != at for at, v in enumerate(x)) == 3,
    ),
    ("instantiation", "<list> x[0] x[2] </list><values> 3 1 </values>", lambda x: x[::2] == (3, 1)),
    (
        "group",
        "<intension> lt(%0,%1) </intension><args> x[0] x[1] </args><args> 1 x[2] </args>",
        lambda x: x[0] < x[1] and x[2] > 1,
    ),
    (
        "group",
        f"<sum><list> %... </list>{condition('eq,%0')}</sum>"
        "<args> 4 x[0..2] </args><args> x[0] x[1] x[3] </args>",
        lambda x: sum(x[:3]) == 4 and x[0] == x[1] + x[3],
    ),
    (
        'slide circular="true"',
        f"{X}<intension> ne(%0,%1) </intension>",
        lambda x: all(x[at - 1] != x[at] for at in range(4)),
    ),
    (
        "slide",
        '<list offset="2"> x[] </list><intension> lt(%0,%1) </intension>',
        lambda x: x[0] < x[1] and x[2] < x[3],
    ),
    (
        "block",
        '<block class="a"><allDifferent> x[] </allDifferent></block>',
        lambda x: len({*x}) == 4,
    ),
]


@pytest.mark.parametrize(("tag", "body", "holds"), DEFINITIONS, ids=[x[0] for x in DEFINITIONS])
def test_each_form_has_the_solutions_of_its_definition(tag, body, holds):
    text = instance(f"<{tag}>{body}</{tag.split()[0]}>")
    assert solutions(text) == [*filter(holds, product(range(4), repeat=SIZE))]


def test_a_template_may_take_its_arguments_in_another_order():
    table = "<extension><list> %1 %0 </list><supports> (7,1)(1,7) </supports></extension>"
    text = instance(
        f"<group>{table}<args> x[0] a </args></group>", "", "1", '<var id="a"> 5..7 </var>'
    )
    assert solutions(text) == [(1, 1, 1, 1, 7)]


def quotient(a, b):
    return int(a / b)


INTEGERS = {
    "neg": lambda a: -a,
    "abs": lambda a: abs(a),
    "sqr": lambda a: a * a,
    "add": lambda a, b, c: a + b + c,
    "sub": lambda a, b: a - b,
    "mul": lambda a, b: a * b,
    "min": lambda a, b: min(a, b),
    "max": lambda a, b, c: max(a, b, c),
    "dist": lambda a, b: abs(a - b),
}
COMPARISONS = {"lt": int.__lt__, "ge": int.__ge__, "eq": int.__eq__, "ne": int.__ne__}
CONNECTIVES = {"and": min, "or": max, "xor": int.__ne__, "iff": int.__eq__, "imp": int.__le__}


def integer(rng, depth):
    if not depth or rng.random() < 0.25:
        at = rng.randrange(-2, SIZE)
        return (f"x[{at}]", lambda x: x[at]) if at >= 0 else (str(3 * at + 5), lambda x: 3 * at + 5)
    name = rng.choice([*INTEGERS, "div", "mod", "if", "truth"])
    (a, f), (b, g), (c, h) = integer(rng, depth - 1), integer(rng, depth - 1), truth(rng, depth - 1)
    if name in INTEGERS:
        own = [(a, f), (b, g), (c, h)][: INTEGERS[name].__code__.co_argcount]
        return f"{name}({','.join(t for t, _ in own)})", lambda x: INTEGERS[name](
            *(k(x) for _, k in own)
        )
    by = rng.choice((2, 3, -2))
    return {
        "div": (f"div({a},{by})", lambda x: quotient(f(x), by)),
        "mod": (f"mod({a},{by})", lambda x: f(x) - by * quotient(f(x), by)),
        "if": (f"if({c},{a},{b})", lambda x: f(x) if h(x) else g(x)),
        "truth": (c, h),
    }[name]


def truth(rng, depth):
    table, part = (CONNECTIVES, truth) if depth and rng.random() < 0.5 else (COMPARISONS, integer)
    name, (a, f), (b, g) = rng.choice([*table]), *(part(rng, max(depth - 1, 0)) for _ in "ab")
    if rng.random() < 0.15:
        return f"not(in({a},set(-1,1,2)))", lambda x: int(f(x) not in (-1, 1, 2))
    return f"{name}({a},{b})", lambda x: int(table[name](f(x), g(x)))


def test_random_expressions_have_their_optimum():
    rng = Random(0)
    for _ in range(cases(12)):
        rules, (goal, value) = [truth(rng, 3) for _ in range(2)], integer(rng, 3)
        text = "".join(f"<intension> or({rule},eq(x[0],x[1])) </intension>" for rule, _ in rules)
        every = product((-2, 0, 1, 3), repeat=SIZE)
        allowed = {x for x in every if x[0] == x[1] or all(holds(x) for _, holds in rules)}
        assert {*solutions(instance(text, domain="-2 0..1 3"))} == allowed, text
        stated = instance(text, f"<maximize> add(x[0],{goal}) </maximize>", "-2 0..1 3")
        assert hslub.solve(parsed(stated, "xml")).cost == max(x[0] + value(x) for x in allowed)


def test_a_comparison_that_divides_by_zero_is_false():
    found = solutions(instance("<intension> not(eq(div(3,x[0]),1)) </intension>"))
    assert {x[0] for x in found} == {0, 1}


@pytest.mark.parametrize(
    ("objective", "cost"),
    [
        ("<minimize> x[3] </minimize>", 1),
        (f'<maximize type="sum">{THREE}<coeffs> 1 -1 2 </coeffs></maximize>', 8),
        ('<minimize type="maximum"> x[] </minimize>', 2),
        (f'<maximize type="minimum">{X}</maximize>', 2),
        ('<minimize type="nValues"> x[] </minimize>', 2),
        ('<maximize type="product"> x[] </maximize>', 54),
    ],
)
def test_objectives(objective, cost):
    text = instance(
        "<intension> lt(x[0],x[3]) </intension><intension> gt(x[2],1) </intension>", objective
    )
    assert hslub.solve(parsed(text, "xml")).cost == cost


def test_symbolic_values_keep_their_names():
    colour = '<var id="c" type="symbolic"> red green </var>'
    colour += '<var id="d" type="symbolic"> green blue </var>'
    table = "<extension><list> c d </list><conflicts> (red,*)(green,blue) </conflicts></extension>"
    for rule in ("<intension> eq(c,d) </intension>", table):
        assert solutions(instance(rule, "", "1", colour)) == [(1, 1, 1, 1, "green", "green")]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (instance(f"<stretch>{X}</stretch>"), 4, "the constraint 'stretch' is not supported"),
        (instance(f"<block>\n<nCircuits>{X}</nCircuits></block>"), 5, "'nCircuits'"),
        (instance('<allDifferent reifiedBy="x[0]"> x[] </allDifferent>'), 4, "'reifiedBy'"),
        (instance('<allDifferent type="soft"> x[] </allDifferent>'), 4, "'type'"),
        (instance(f"<allEqual>{X}<size>3</size></allEqual>"), 4, "allEqual"),
        (instance("<intension> eq(y,1) </intension>"), 4, "'y'"),
        (instance(f"<sum>{X}<coeffs>1 2</coeffs>{condition('eq,1')}</sum>"), 4, "coefficients"),
        (instance("", "<minimize>x[0]</minimize><minimize>x[1]</minimize>"), 6, "one objective"),
        (instance("", variables='<var id="r" type="real"> [0,1] </var>'), 2, "'real'"),
        (instance("", variables='<array id="r" size="[9999][9999]">0</array>'), 2, "limit"),
        (instance("").replace('CSP"', 'QCSP"'), 1, "'QCSP'"),
        (instance("")[:-30], 3, ""),
    ],
)
def test_faults_name_their_line_and_cause(text, line, cause):
    error = refusal(text, "xml")
    assert cause in error.cause
    assert (error.source, error.line) == ("test.xml", line)


def test_without_the_extra_it_says_what_to_install(monkeypatch):
    monkeypatch.setattr(reader, "find_spec", lambda name: None)
    assert "[xcsp3]" in refusal(instance(""), "xml").cause


QUEENS = instance(
    '<allDifferent note="café"> x[] </allDifferent>\n<!-- diagonals -->\n'
    "<allDifferent> x[0] add(x[1],1) add(x[2],2) add(x[3],3) </allDifferent>\n"
    "<allDifferent> x[0] sub(x[1],1) sub(x[2],2) sub(x[3],3) </allDifferent>",
    '<maximize type="sum"><list> x[0] x[1] </list><coeffs> 5 1 </coeffs></maximize>',
)


@pytest.mark.parametrize(
    ("name", "saved"),
    [
        ("a.xml.lzma", lzma.compress(QUEENS.encode(), lzma.FORMAT_ALONE)),
        ("a.xml", f'<?xml version="1.0" encoding="UTF-16"?>\r\n{QUEENS}'.encode("utf-16")),
        (
            "a.XML",
            QUEENS.replace("> ", ">\r\n\t").replace("add(x[1],", "add(x[1],").encode("cp1252"),
        ),
        ("a.xml", QUEENS.replace(" x[] ", " x[0..1] <!-- and --> x[2..3] ").encode("utf-8-sig")),
    ],
)
def test_files_as_people_save_them(name, saved, tmp_path):
    (tmp_path / name).write_bytes(saved)
    result = hslub.solve(hslub.read(tmp_path / name))
    assert (result.cost, [*result.assignment.values()]) == (10, [2, 0, 3, 1])


@pytest.fixture(scope="module")
def queens():
    return parsed(QUEENS, "xml")


@pytest.fixture
def exported(queens, tmp_path):
    path, solution = tmp_path / "solution.xml", hslub.solve(queens).solution
    write_solution(
        path, queens, solution, status="optimal", lower_bound=10, upper_bound=10, sha256=""
    )
    return path


def test_an_export_is_an_instantiation_that_reads_back(queens, exported):
    assert exported.read_text().startswith('<instantiation type="optimum" cost="10">')
    assert queens.evaluate(completed(exported, queens)) == 10


@pytest.mark.skipif(not which("java"), reason="no java on the PATH")
def test_the_competitions_checker_accepts_an_export(exported):
    jar = next(Path(find_spec("pycsp3").origin).parent.glob("solvers/ace/*.jar"))
    (model := exported.with_name("model.xml")).write_text(QUEENS)
    command = ["java", "-cp", jar, "org.xcsp.parser.callbacks.SolutionChecker", model, exported]
    assert "OK\t10" in subprocess.run(command, capture_output=True, text=True).stdout


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        (
            "v <instantiation id='s' cost='8'> <list> x[] </list>\n"
            "v <values> 1 3 0 2 </values> </instantiation>\ns SATISFIABLE",
            8,
        ),
        (
            "<instantiation><list> x[2..3] x[0] x[1] </list>"
            "<values> 3 1 2 0 </values></instantiation>",
            10,
        ),
        ("<instantiation><list> x[] </list><values> 1x2 0 2 </values></instantiation>", None),
        ("<instantiation><list> x[] </list><values> 9 3 0 2 </values></instantiation>", None),
    ],
)
def test_other_solvers_instantiations(queens, text, cost, tmp_path):
    (path := tmp_path / "log.txt").write_text(text)
    found = completed(path, queens)
    assert isinstance(found, str) if cost is None else queens.evaluate(found) == cost


def test_a_damaged_file_is_read_or_refused():
    rng, refused = Random(0), 0
    for _ in range(cases(15)):
        words = QUEENS.split(" ")
        at = rng.choice([at for at, word in enumerate(words) if not {*word} & {*"<>"}])
        words[at] = rng.choice(("", "x[9]", "*", "1.5", "add(", "9" * 30, "%0", "x", "(1,2)", "-1"))
        try:
            assert parsed(" ".join(words), "xml").domains
        except hslub.InputError as error:
            refused += 1
            assert error.source and str(error).isprintable()
    assert refused


def test_definitions_that_build_on_each_other_stay_small():
    steps = 35
    declared = f'<array id="d" size="[{steps}][2]"> 0..1000 </array>'
    rules = [f"eq(d[0][{k}],add(x[{k}],x[2]))" for k in (0, 1)] + [
        f"eq(d[{at}][{k}],{('min', 'max')[k]}(d[{at - 1}][0],d[{at - 1}][1],add(x[3],{at % 3})))"
        for at in range(1, steps)
        for k in (0, 1)
    ]
    text = "".join(f"<intension> {rule} </intension>" for rule in rules)
    goal = f'<maximize type="sum"> d[{steps - 1}][] </maximize>'
    problem = parsed(instance(text, goal, variables=declared), "xml")
    assert len(store(problem).data) < 20_000
    named = hslub.solve(problem).assignment
    assert (named[f"d[{steps - 1}][0]"], named[f"d[{steps - 1}][1]"]) == (3, 6)

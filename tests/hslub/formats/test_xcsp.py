import pytest

import hslub
from tests.support.files import parsed, refusal, values
from tests.support.specimens import SPECIMENS

TEXT = SPECIMENS["xml"]


def test_costs_carry_on_and_values_keep_their_numbers():
    problem = parsed(TEXT, "xml")
    assert values(problem) == [None, 5, 3, None, 5, 2, None, 3, None]
    assert hslub.solve(problem).assignment == {"thé": 4, "b": 5}
    assert values(parsed(TEXT.replace('"50"', '"5"'), "xml")).count(None) == 6


def test_supports_may_list_values_outside_a_domain():
    text = TEXT.replace('nbTuples="1" semantics="conflicts">-1', 'semantics="supports">4|77')
    assert values(parsed(text, "xml")) == [None, 5, None, None, 5, None, None, 3, None]


def test_frodo_may_maximise():
    text = TEXT.replace('type="WCSP"', 'maximize="true"').replace(' maximalCost="50"', "")
    assert "infinite gain" in refusal(text, "xml").cause
    assert hslub.solve(parsed(text.replace("infinity", "-infinity"), "xml")).cost == 5


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"WCSP"', '"DCOP"'),
        ('"WCSP"', '"DisCSP"'),
        ("<relations>", '<probabilities nbProbabilities="0"/><notes/><notes/><relations>'),
        ("</instance>", "<GuiPresentation><layout/></GuiPresentation></instance>"),
        ("infinity:", "<infinity/>:"),
        ("infinity:", "<infinity></infinity> :"),
        (' defaultCost="1">', ">1:-1 -1|-1 5|4 -1|5 -1|5 4|"),
    ],
)
def test_what_dcop_tools_write(old, new):
    assert old in TEXT
    problem = parsed(TEXT.replace(old, new), "xml")
    assert (values(problem), problem.warnings) == (values(parsed(TEXT, "xml")), ())


@pytest.mark.parametrize("cost", ["<infinity/>", "&lt;infinity /&gt;"])
def test_an_infinite_default_cost(cost):
    problem = parsed(TEXT.replace('defaultCost="1"', f'defaultCost="{cost}"'), "xml")
    assert values(problem) == [None, 5, None, None, 5, 2, None, None, None]


def test_an_unknown_section_with_content_is_only_ignored_on_request():
    text = TEXT.replace("<relations>", "<links><link/></links><relations>")
    assert "line 5: the section 'links' is unknown" in str(refusal(text, "xml"))
    assert values(parsed(text, "xml-as-written")) == values(parsed(TEXT, "xml"))


def test_a_wrong_count_changes_nothing():
    problem = parsed(TEXT.replace('nbTuples="1"', 'nbTuples="2"'), "xml")
    assert (values(problem), problem.warnings) == (values(parsed(TEXT, "xml")), ())


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("<instance>", '<!DOCTYPE i [<!ENTITY e "4">]><instance>', 1, "not expanded"),
        ("<instance>", '<!DOCTYPE i SYSTEM "local.dtd"><instance>', 1, "not expanded"),
        ("4..5", "&e;", 3, "undefined entity"),
        (
            "<instance>",
            '<instance format="XCSP3">',
            2,
            "the element 'presentation' is not supported",
        ),
        ("</instance>", "", 15, "bad XML"),
        ('"WCSP"', '"QCSP"', 2, "not supported"),
        ("4..5", "4..9999999999", 3, "past the limit"),
        ("4..5", "four", 3, "found 'four'"),
        ("3:-1 4|", "-1 4|", 6, "has no cost"),
        ("|4 4|", "|4|", 6, "expected 2 integers"),
        ("0:4 5", "0:4 4", 6, "two different costs"),
        ('">-1</', '"><tuple>-1</tuple></', 8, "abridged"),
        ('reference="S"', 'reference="global:allDifferent"', 12, "not a relation"),
        ('scope="b"', 'scope="c"', 12, "no variable 'c'"),
        ('scope="thé b"', 'scope="b b"', 11, "2 different variables"),
        ("<relations>", "<objective/><relations>", 5, "not supported"),
        ("<relations>", '<more><constraint scope="b"/></more><relations>', 5, "not supported"),
        (' defaultCost="1"', "", 6, "no defaultCost, and lists only 4 of the tuples of 'thé b'"),
        ("<relations>", "<a>" * 40, 5, "nested past"),
    ],
)
def test_faults_name_their_line_and_cause(old, new, line, cause):
    error = refusal(TEXT.replace(old, new), "xml")
    assert cause in error.cause
    assert error.line == line

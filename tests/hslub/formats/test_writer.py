import pytest

from hslub import InputError
from hslub.formats import FORMATS, read, write
from hslub.problem.builder import ProblemBuilder
from tests.support.files import parsed, values
from tests.support.specimens import SPECIMENS


@pytest.mark.parametrize("format", FORMATS)
def test_cfn_holds_every_format(format, tmp_path):
    problem = parsed(SPECIMENS[format], format, "1 1 0" if format == "uai" else None)
    write(problem, tmp_path / "copy.CFN.gz")
    copy = read(tmp_path / "copy.CFN.gz")
    assert values(copy) == values(problem)
    assert (copy.name, copy.variable_name(0)) == (problem.name, problem.variable_name(0))


@pytest.mark.parametrize("format", ["wcsp", "wcnf", "cnf"])
def test_wcsp_holds_whole_costs(format, tmp_path):
    problem = parsed(SPECIMENS[format], format)
    write(problem, tmp_path / "copy.wcsp.xz")
    assert (tmp_path / "copy.wcsp.xz").read_bytes().startswith(b"\xfd7zXZ")
    assert values(read(tmp_path / "copy.wcsp.xz")) == values(problem)


@pytest.mark.parametrize(
    ("format", "name", "cause"),
    [("cfn", "a.wcsp", "as .cfn"), ("clq", "a.wcsp", "as .cfn"), ("cnf", "a.uai", "only")],
)
def test_what_a_format_cannot_hold_is_refused(format, name, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        write(parsed(SPECIMENS[format], format), tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["a b", "x[1]", "1st", "-1", "#a"])
def test_names_that_toulbar2_would_misread_are_refused(name, tmp_path):
    builder = ProblemBuilder("my 2 problems")
    builder.add_variable(name, 2)
    with pytest.raises(InputError, match="cannot be a name"):
        write(builder.build(), tmp_path / "a.cfn")
    write(builder.build(), tmp_path / "a.wcsp")
    assert read(tmp_path / "a.wcsp").name == "my_2_problems"

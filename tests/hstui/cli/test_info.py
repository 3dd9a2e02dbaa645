import hashlib
import re

from hstui.cli import main
from tests.support.specimens import SPECIMENS


def summary(path, capsys):
    assert main(["info", str(path)]) == 0
    return dict(re.split("  +", line, maxsplit=1) for line in capsys.readouterr().out.splitlines())


def test_a_summary(tmp_path, capsys):
    data = SPECIMENS["cfn"].encode()
    (tmp_path / "p.cfn").write_bytes(data)
    assert summary(tmp_path / "p.cfn", capsys) == {
        "name": "café",
        "format": "cfn",
        "goal": "minimise cost, to 1 decimal",
        "bound": "below 20.0",
        "variables": "2",
        "domain sizes": "2 to 3 (5 values in all)",
        "functions": "5",
        "kinds": "tables: 3, max: 1, wsum: 1",
        "arities": "2 of arity 1, 3 of arity 2",
        "sha256": hashlib.sha256(data).hexdigest(),
    }


def test_a_graph_is_maximised(tmp_path, capsys):
    (tmp_path / "g.clq").write_text(SPECIMENS["clq"])
    assert summary(tmp_path / "g.clq", capsys)["goal"] == "maximise clique weight"


def test_many_arities_are_grouped(tmp_path, capsys):
    clauses = (" ".join(map(str, range(size, -1, -1))) for size in range(1, 10))
    (tmp_path / "f.cnf").write_text("p cnf 9 9\n" + "\n".join(clauses))
    assert summary(tmp_path / "f.cnf", capsys)["arities"].endswith("5, 4 of arity 6 to 9")


def test_a_broken_file_gets_one_message(tmp_path, capsys):
    (tmp_path / "p.wcsp").write_text("p 1 2 1 9\n2\n1 3 0 0\n")
    assert main(["info", str(tmp_path / "p.wcsp")]) == 2
    assert "p.wcsp: line 3: variable 3 is out of range" in capsys.readouterr().err

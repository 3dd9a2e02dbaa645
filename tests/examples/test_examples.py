"""The manual's worked examples, each against the same model as a pytoulbar2 user writes it."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
EXAMPLES = sorted(HERE.parent.parent.glob("docs/examples/*.py"))


def costs(script):
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return re.findall(r"^(-?[\d.]+) [A-Z{]", done.stdout, re.MULTILINE)


def length(script):
    return sum(bool(line) and not line.startswith('"""') for line in script.read_text().split("\n"))


@pytest.mark.parametrize("ours", EXAMPLES, ids=lambda path: path.stem)
def test_it_agrees_with_toulbar2_and_is_no_longer(ours):
    theirs = HERE / "toulbar2" / ours.name
    assert costs(ours) == costs(theirs) != []
    assert length(ours) <= length(theirs)

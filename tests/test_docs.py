"""Each page's Python examples run in order, as one script, beside a copy of the samples."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import hslub

ROOT = Path(__file__).resolve().parent.parent
EXAMPLE = re.compile(r"^```python\n(.*?)^```$", re.MULTILINE | re.DOTALL)
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if EXAMPLE.search(page.read_text())], ids=lambda page: page.name
)
def test_examples_run_and_print_what_they_say(page, samples, tmp_path):
    script = "\n".join(EXAMPLE.findall(page.read_text()))
    (tmp_path / "examples.py").write_text(script)
    shutil.copytree(samples, tmp_path / samples.name)
    command = [sys.executable, "examples.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    for promised in re.findall(r"^ *print\(.*\)  # (.+)$", script, re.MULTILINE):
        assert promised in done.stdout.splitlines()
    if page.name == "tutorial.md":
        follow_the_tutorials_end(page.read_text(), done.stdout, tmp_path)


def follow_the_tutorials_end(text, printed, folder):
    assert re.search(r"^these \d+ rules [^`]*", text, re.MULTILINE)[0] in printed
    for line in re.findall(r"^hstui .*$", text, re.MULTILINE):
        command = [sys.executable, "-m", *line.split()]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)
        assert done.returncode == 0 and "31" in done.stdout, done.stderr
    assert len((folder / "best.grid.csv").read_text().splitlines()) == 17


def test_every_link_leads_to_a_file_and_a_heading():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\((?!https:)([^)#\s]*)#?([^)\s]*)\)", prose(page)):
            path = page.parent / target if target else page
            assert path.exists(), f"{page.name}: {target}"
            assert not anchor or anchor in anchors(path), f"{page.name}: {target}#{anchor}"


def prose(page):
    return re.sub(r"^```.*?^```$", "", page.read_text(), flags=re.MULTILINE | re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]


def test_the_manual_lists_exactly_the_public_api():
    section = (ROOT / "docs" / "python.md").read_text().partition("## The public API")[2]
    assert sorted(re.findall(r"^\| `(\w+)", section, re.MULTILINE)) == sorted(hslub.__all__)

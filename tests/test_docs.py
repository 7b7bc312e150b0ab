"""Every command and Python example in the README and docs/ runs, and prints what is shown."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.M | re.S)


def blocks(page, language):
    text = page.read_text(encoding="utf-8")
    return [body for kind, body in BLOCK.findall(text) if kind == language]


def pages_with(language):
    return [pytest.param(page, id=page.name) for page in PAGES if blocks(page, language)]


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def appears_in_order(shown, printed):
    position = 0
    for line in shown.splitlines():
        for piece in filter(None, (part.strip() for part in line.split("..."))):
            position = printed.find(piece, position)
            if position < 0:
                return False
            position += len(piece)
    return True


@pytest.mark.parametrize("page", pages_with("console"))
def test_commands(page, scratch, run):
    for block in blocks(page, "console"):
        for entry in re.split(r"^\$ ", block.replace("\\\n", " "), flags=re.M)[1:]:
            command, _, shown = entry.partition("\n")
            program, *arguments = shlex.split(command, comments=True)
            assert program == "moivre", f"not run by this test: {command}"
            target = None
            if arguments[-2:-1] == [">"]:
                *arguments, _, target = arguments
            outcome = run(*arguments)
            if target:
                (scratch / target).write_text(outcome.out, encoding="utf-8")
            printed = outcome.out + outcome.err
            assert outcome.status in (0, 1, 3) or "error" in shown, f"{command}\n{printed}"
            assert appears_in_order(shown, printed), f"{command}\n{printed}"


@pytest.mark.parametrize("page", pages_with("python"))
def test_python_examples(page, scratch):
    names = {}
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for block in blocks(page, "python"):
        if ">>>" in block:
            example = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
            assert runner.run(example, clear_globs=False).failed == 0
            names = example.globs
        else:
            exec(block, names)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_commands_are_those_of_ci():
    """CI runs the README's own set-up lines, so they cannot go stale."""
    commands = [line for block in blocks(PAGES[0], "sh") for line in block.splitlines()]
    script = (ROOT / ".ci/run").read_text(encoding="utf-8")
    assert len(commands) == 2
    assert [command for command in commands if command not in script] == []

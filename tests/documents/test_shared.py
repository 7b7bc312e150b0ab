"""Other people's books and notes, against labels that were made without this code."""

import json
from collections import defaultdict

import pytest

from moivre.documents.checking import Options, judge_documents, read_documents
from moivre.documents.findings import Report

MARCHAS = "marchas-progresivas.txt"
LEYES = "leyes-y-relaciones.txt"
CAPITAL = "capital-variable.txt"
OPERACIONES = "operaciones-de-seguros.txt"
CRECIMIENTO = "crecimiento-geometrico.txt"
DOCUMENTS = ("annuity.ipynb", "insurance.ipynb", "udd.ipynb", "cheatsht-ACT2004.tex")

# The known slips, each with the pieces of any right correction, without spaces or braces.
SLIPS = {
    (MARCHAS, 1361): ["^n-2E"],
    (LEYES, 368): ["af(1;"],
    (LEYES, 420): [r"l(x)\cdotp(x;t)"],
    (LEYES, 482): [r"=a^t\cdot(1-a)"],
    (LEYES, 502): ["a^t-a^t+n", "-[1-a^t-(1-a^t+n)]"],
    (LEYES, 1398): [r"d\cdotaI("],
    (LEYES, 1402): [r"d\cdotaI("],
    (LEYES, 1404): ["-aI("],
    (LEYES, 1406): ["-aI("],
    (LEYES, 1410): [r"d\cdotaD("],
    (LEYES, 1496): [r"v^\frac1k"],
    (LEYES, 1540): ["(k-s)/k", "1-s/k"],
    (CAPITAL, 167): ["-p"],
    (CAPITAL, 747): ["-p+h", "-p-1+h"],
    (CAPITAL, 393): [r"-c\sum"],
    (CAPITAL, 523): ["+(vP)"],
    (CAPITAL, 826): [r"\Deltaf(1)"],
    (OPERACIONES, 439): ["_np_x"],
    (OPERACIONES, 460): ["_np_x"],
    (OPERACIONES, 690): [r"(1+\alpha)^-t", r"/(1+\alpha)^t"],
    (OPERACIONES, 812): [r"e^\betan"],
    (CRECIMIENTO, 28): [r"i-\theta1+\theta"],
    (CRECIMIENTO, 333): [r"a^*_x:"],
    ("annuity.ipynb", 100): [r"-\overlinea_x:\overlineu"],
    ("annuity.ipynb", 104): [r"-\ddota_x:\overlineu"],
    ("annuity.ipynb", 258): ["v^k~"],
    ("annuity.ipynb", 266): ["v^k~"],
    ("cheatsht-ACT2004.tex", 2499): [r"\ax**x+n", r"\ddota_x+n"],
}


@pytest.fixture(scope="module")
def report(shared, root):
    def checked(name, lines=None, with_settings=True, seconds=10, sample=False):
        settings = root / "examples/settings" / name.replace(".txt", ".toml")
        is_book = name.endswith(".txt")
        options = Options(settings=settings if is_book and with_settings else None, seconds=seconds)
        (document,) = read_documents(
            [shared / ("books" if is_book else "documents") / name], options
        )
        if sample:  # benchmarks/coverage.py takes them all
            statements = document.statements
            document.statements = [s for s in statements if "table cell" not in s.job.around.cues]
            document.statements = document.statements[::5]
        if lines:
            document.statements = [
                s
                for s in document.statements
                if any(s.statement.line_at(start) in lines for start, _ in s.job.signs)
            ]
        return judge_documents([document], options)

    return checked


def by_line(report):
    lines = defaultdict(list)
    for claim in report.claims:
        lines[claim.line].append(claim)
    return lines


def test_every_labelled_march_is_judged_as_labelled(report, shared):
    labels = json.loads((shared / "march-verdicts.json").read_text())
    checked = report(MARCHAS, with_settings=False)
    lines = by_line(checked)
    assert checked.settled_share >= 0.85
    verdicts = {
        line: {claim.verdict for claim in lines[line]}
        for line in [*labels["true"], *labels["false"]]
    }
    assert [line for line in labels["true"] if verdicts[line] != {"proved"}] == []
    assert [line for line in labels["false"] if "refuted" not in verdicts[line]] == []
    for garbled in (1624, 1747, 2085, 2269):
        assert any(claim.verdict == "unread" and claim.reason for claim in lines[garbled])


def test_death_covers_in_terms_of_life_covers(report):
    lines = by_line(report(LEYES, range(1166, 1458), with_settings=False))
    claims = [claim for claims in lines.values() for claim in claims if claim.text[1:4] != " = "]
    assert [claim.line for claim in claims if claim.verdict != "proved"] == [
        1398,
        1402,
        1404,
        1406,
        1410,
    ]
    assert {lines[line][0].verdict for line in (1398, 1402, 1404, 1406, 1410)} == {"refuted"}


def test_the_cso_examples_are_computed_without_settings(report):
    lines = by_line(report(LEYES, range(1620, 1720), with_settings=False))
    for line in (1641, 1649, 1657, 1665, 1675, 1683, 1691, 1699, 1711, 1719):
        assert {claim.verdict for claim in lines[line]} == {"computed"}


def test_share_settled_in_the_documents(report):
    claims = [claim for name in DOCUMENTS for claim in report(name, seconds=1, sample=True).claims]
    assert Report(tuple(claims)).settled_share >= 0.75


@pytest.mark.parametrize(
    "book, share",
    [(LEYES, 0.85), (CAPITAL, 0.6), (OPERACIONES, 0.6), (CRECIMIENTO, 0.6)],
)
def test_share_settled_in_the_books(report, book, share):
    checked = report(book, seconds=1, sample=True)
    assert checked.settled_share >= share
    assert not any(claim.internal_error for claim in checked.claims)


def test_known_slips_are_refuted_and_most_are_mended(report):
    missed, unmended = [], []
    lines = {name: {line for other, line in SLIPS if other == name} for name, _ in SLIPS}
    found = {name: by_line(report(name, lines[name], seconds=30)) for name in lines}
    for (name, line), corrections in SLIPS.items():
        refuted = [claim for claim in found[name][line] if claim.verdict == "refuted"]
        fixes = [(c.suggestion or "").translate(str.maketrans("", "", " {}")) for c in refuted]
        if not refuted:
            missed.append((name, line))
        if not any(piece in fix for piece in corrections for fix in fixes):
            unmended.append((name, line))
    assert missed == []
    assert len(unmended) <= 0.3 * len(SLIPS), unmended

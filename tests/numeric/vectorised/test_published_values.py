"""Figures from the literature, each to the digits printed."""

import pytest

from moivre import evaluate, load_table

BOOK = ("E(35;10)", "a(35;0;10)", "A(35;0;10)", "s(35;10;10)")
CSO = "cso1980-male"


def to_its_digits(printed):
    return pytest.approx(float(printed), abs=0.51 * 10.0 ** -len(printed.partition(".")[2]))


@pytest.mark.parametrize(
    ("table", "printed"),
    [
        ("de-moivre:100", ("0.57163", "7.8932", "0.124783", "23.4987")),
        ("exponential:p=0.81", ("0.082133", "4.1504", "0.758238", "479.185")),
    ],
)
def test_laws(table, printed):
    assert [evaluate(formula, table, 0.04) for formula in BOOK] == [*map(to_its_digits, printed)]


@pytest.mark.parametrize(
    ("formula", "table", "rate", "printed"),
    [
        ("10000 A(35;10;20)", CSO, 0.04, "825.75"),
        ("10000 A(35;0;w-35)", CSO, 0.04, "2468.24"),
        ("10000 AI(35;10;20)", CSO, 0.04, "9658.93"),
        ("10000 AD(35;10;20)", CSO, 0.04, "7681.82"),
        ("10000 A_v(35;10;20;0.1)", CSO, 0.04, "1709.07"),
        (r"P_{35:\overline{20}|}", CSO, 0.04, "0.0342820642"),
        (r"{}_{10}V_{35:\overline{20}|}", CSO, 0.04, "0.4006440903"),
        ("a(90;0;20)", CSO, 0.04, "3.39276169"),
        ("A(90;0;20)", CSO, 0.04, "0.86950917"),
        ("a(35;0;10)", CSO, 0, "9.884773"),
        (r"\ddot a_{65}", "sult", 0.05, "13.54979004"),
        ("A_{65}", "makeham:A=0.00022,B=2.7e-6,c=1.124", 0.05, "0.35477190"),
        ("D_{40}", "hm", 0.04, "17137.40"),
        ("M_{40}", "hm", 0.04, "6501.47"),
        ("R^{(2)}_{40}", "hm", 0.04, "2097523.0"),
    ],
)
def test_tables(formula, table, rate, printed):
    assert evaluate(formula, table, rate) == to_its_digits(printed)


@pytest.mark.parametrize(
    ("assume", "printed"), [("due", "840.14"), ("udd", "840.78"), ((), "840.78")]
)
def test_monthly_cover(assume, printed):
    assert evaluate("10000 A(35;10;20;12)", CSO, 0.04, assume) == to_its_digits(printed)


@pytest.mark.parametrize(
    ("age", "years", "loan_rate", "printed"),
    [(30, 20, 0.06, "0.084426"), (40, 10, 0.08, "0.061763"), (50, 25, 0.10, "0.295720")],
)
def test_cover_of_a_loan(age, years, loan_rate, printed):
    def owed_at_the_end_of_year(t):
        return (
            (1 + loan_rate) * (1 - (1 + loan_rate) ** (t - years)) / (1 - (1 + loan_rate) ** -years)
        )

    formula = r"\sum_{t=0}^{n-1} f(t) C_{x+t} / D_x"
    value = evaluate(formula, load_table("hm"), 0.04, x=age, n=years, f=owed_at_the_end_of_year)
    assert value == to_its_digits(printed)

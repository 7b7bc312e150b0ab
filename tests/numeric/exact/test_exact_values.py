"""Values worked out on a three-line table, published figures, and closed forms."""

import math
from fractions import Fraction as F

import pytest
import sympy
from flint import arb, fmpq
from sympy import Rational, oo

from moivre import symbolic as s
from moivre.numeric.exact import ConstantForce, DeMoivre, Makeham, Point, Table, evaluate

x, t = sympy.symbols("x t")
HALF = Rational(1, 2)
CONTINUOUS = s.Continuous()
# v = 1/2. From age 0, survival is 1, 0.8, 0.3 and the yearly deaths are 0.2, 0.5, 0.3.
SMALL = Point({"i": 1}, Table([100, 80, 30]))
SULT = Point({"i": 0.05}, Makeham(A=0.00022, B=2.7e-6, c=1.124))


def exactly(expression, point=SMALL):
    value = evaluate(expression, point)
    assert isinstance(value, fmpq)
    return F(int(value.p), int(value.q))


@pytest.mark.parametrize(
    ("symbol", "expected"),
    [
        (s.Survivors(HALF), 90),
        (s.Survivors(7), 0),
        (s.Survivors(s.Joint(0, 2)), 3000),
        (s.SurvivorSlope(1), -50),
        (s.Deaths(0, 2, 1), 80),
        (s.Survival(1, -1), F(5, 4)),
        (s.Death(0, 1, 1), F(1, 2)),
        (s.Death(0, oo, 2), F(3, 10)),
        (s.ForceOfMortality(1 + HALF), F(50, 55)),
        (s.ForceOfMortality(s.Joint(0, 1)), F(1, 5) + F(5, 8)),
        (s.CurtateExpectation(0), F(11, 10)),
        (s.CurtateExpectation(0, 1), F(4, 5)),
        (s.PureEndowment(0, 2), F(3, 40)),
        (s.Annuity(0), 1 + F(4, 10) + F(3, 40)),
        (s.Annuity(0, 50), 1 + F(4, 10) + F(3, 40)),
        (s.Annuity(0, 0), 0),
        (s.Annuity(0, 1, 1, s.Immediate()), F(3, 40)),
        (s.Annuity(0, 2, 1, benefit=s.Increasing()), F(4, 10) + 2 * F(3, 40)),
        (s.Annuity(0, 3, benefit=s.Arithmetic(HALF)), 1 + F(6, 10) + F(6, 40)),
        (s.Annuity(0, benefit=s.Geometric(1)), F(21, 10)),
        (s.Annuity(0, benefit=s.Schedule(sympy.Lambda(t, t**2))), F(4, 10) + F(12, 40)),
        (s.Annuity(0, 1, timing=s.Due(2), rate=0), F(19, 20)),
        (s.Annuity(0, 1, 0, s.Immediate(2), s.Increasing(2), 0), (F(9, 20) + F(8, 10)) / 2),
        (s.Annuity(s.Guaranteed(0, 2)), 1 + F(1, 2) + F(3, 40)),
        (s.Annuity(s.Guaranteed(0, 1), timing=s.Immediate()), F(1, 2) + F(3, 40)),
        (s.Annuity(s.Joint(0, 1)), 1 + F(4, 10) * F(3, 8)),
        (s.Annuity(s.LastSurvivor(0, 1)), 1 + (1 - F(1, 5) * F(5, 8)) / 2 + F(3, 40)),
        (s.Annuity(s.Reversionary(1, 0)), F(4, 10) * F(5, 8) + F(3, 40)),
        (s.Insurance(0), F(1, 10) + F(1, 8) + F(3, 80)),
        (s.Insurance(0, 2, benefit=s.Decreasing()), F(2, 10) + F(1, 8)),
        (s.Endowment(0, 2), F(1, 10) + F(1, 8) + F(3, 40)),
        (s.Endowment(0, 2, benefit=s.Increasing()), F(1, 10) + F(2, 8) + F(6, 40)),
        (s.Accumulation(0, 2), F(14, 10) / F(3, 40)),
        (s.Accumulation(0, 2, 0), F(14, 4)),
        (s.Premium.of(s.Endowment(0, 2)), F(3, 14)),
        (s.Reserve(s.Premium.of(s.Endowment(0, 2)), 1), F(1, 2) - F(3, 14)),
        (s.Reserve(s.Premium.of(s.Endowment(0, 2)), 2), 1),
        (s.Reserve(s.Premium.of(s.Annuity(0, deferment=1)), 1), 1 + F(3, 16)),
        (s.LifeColumn(1), 40),
        (s.LifeColumn(0, 0), F(295, 2)),
        (s.LifeColumn(0, 2), 100 + 3 * 40 + 6 * F(30, 4)),
        (s.LifeColumn(1, growth=2), 120),
        (s.LifeColumn(s.Joint(0, 2)), 1500),
        (s.DeathColumn(1, 1), F(50, 4) + 2 * F(30, 8)),
        (s.DeathColumn(3, 1), 0),
        (s.CertainAnnuity(3), F(7, 4)),
        (s.CertainAnnuity(-1), -2),
        (s.CertainAnnuity(oo, s.Immediate(), deferment=1), F(1, 2)),
        (s.CertainAccumulation(2, s.Immediate(), s.Decreasing()), 5),
        (s.CertainAnnuity(3, CONTINUOUS, rate=0), 3),
        (s.Alpha(4, 0), 1),
        (s.Beta(4, 0), F(3, 8)),
        (s.Beta(oo, 0), F(1, 2)),
        (s.Difference(sympy.Lambda(t, t**3), 1, 2), 12),
        (s.Variance(s.CurtateLifetime(0)), F(17, 10) - F(121, 100)),
        (s.Expectation(s.CurtateLifetime(2, 2)), F(1, 4)),
        (s.Probability(s.CurtateLifetime(0) > s.CurtateLifetime(1)), F(1, 2) * F(5, 8) + F(3, 10)),
        (s.Covariance(s.CurtateLifetime(0), s.CurtateLifetime(1)), 0),
        (
            s.Expectation((s.CurtateLifetime(0) - s.Expectation(s.CurtateLifetime(0))) ** 2),
            F(49, 100),
        ),
    ],
    ids=sympy.srepr,
)
def test_yearly_values_are_exact(symbol, expected):
    assert exactly(symbol) == expected


@pytest.mark.parametrize(
    ("symbol", "published"),
    [
        (s.Annuity(65), "13.5498"),
        (s.Insurance(65), "0.35477"),
        (s.Insurance(65, rate=s.rate_at_force_times(2)), "0.15420"),
        (s.PureEndowment(65, 10), "0.55305"),
        (s.Endowment(40, 20), "0.38126"),
        (s.Annuity(s.Joint(65, 65)), "11.6831"),
        (s.NominalRate(12), "0.04889"),
        (s.Alpha(12), "1.00020"),
        (s.Beta(12), "0.46651"),
    ],
    ids=sympy.srepr,
)
def test_the_standard_ultimate_life_table(symbol, published):
    """Dickson, Hardy and Waters, Actuarial Mathematics for Life Contingent Risks, appendix D."""
    assert f"{float(evaluate(symbol, SULT)):.{len(published.split('.')[1])}f}" == published


FORCES = Point({"i": math.expm1(0.1)}, ConstantForce(0.4))
LINEAR = Point({"i": 0}, DeMoivre(10))
T, OTHER = s.Lifetime(0), s.Lifetime(5)


@pytest.mark.parametrize(
    ("expression", "point", "expected"),
    [
        (s.Annuity(3, timing=CONTINUOUS), FORCES, 2),
        (s.Insurance(3, s.OMEGA - 3, timing=CONTINUOUS), FORCES, 0.8),
        (s.Insurance(3, oo, 0, CONTINUOUS, s.Increasing(oo)), FORCES, 1.6),
        (s.Insurance(3, oo, 0, CONTINUOUS, s.Increasing()), FORCES, 0.8 / (1 - math.exp(-0.5))),
        (s.Insurance(s.Contingent(1, 2), timing=CONTINUOUS), FORCES, 0.4 / 0.9),
        (s.Variance(s.v**T), FORCES, 0.4 / 0.6 - 0.64),
        (s.Probability(s.v**T > HALF), FORCES, 1 - 0.5**4),
        (s.CompleteExpectation(Rational(1, 3)), LINEAR, 29 / 6),
        (s.YearsLived(2), LINEAR, 7.5),
        (s.Variance(T), LINEAR, 100 / 12),
        (s.Expectation(sympy.Min(T, Rational(5, 2))), LINEAR, 2.5 - 2.5**2 / 20),
        (s.Probability(T < OTHER), LINEAR, 0.25),
        (s.Probability(T + OTHER < 3), LINEAR, 4.5 / 50),
        (s.Death(s.Contingent(0, 5, 2), oo), LINEAR, 0.75),
        (s.Expectation(s.Lifetime(s.Joint(0, 0))), LINEAR, 10 / 3),
        (s.Covariance(s.Lifetime(s.Joint(0, 5)), OTHER), LINEAR, 25 / 3 - 125 / 80 - 2.5 * 25 / 12),
    ],
    ids=lambda value: sympy.srepr(value) if isinstance(value, sympy.Basic) else "",
)
def test_closed_forms_under_laws(expression, point, expected):
    value = arb(evaluate(expression, point))
    assert float(value) == pytest.approx(expected, rel=1e-12)
    assert value.rad() < 1e-10


@pytest.mark.parametrize(
    ("shape", "expected"),
    [
        ("udd", 90),
        ("balducci", 2 / (1 / 100 + 1 / 80)),
        ("constant-force", math.sqrt(8000)),
        ("due", (100 + 80 / 1.1) / 2 * math.sqrt(1.1)),
    ],
)
def test_shapes_within_the_year(shape, expected):
    table = Table([100, 80, 30], shape=shape, rate=0.1)
    assert float(evaluate(s.Survivors(HALF), Point({}, table))) == pytest.approx(expected, 1e-14)

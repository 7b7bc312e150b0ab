"""Sums, integrals, derivatives and limits; their error bounds; and where there is no value."""

from itertools import pairwise

import pytest
import sympy
from flint import arb, fmpq
from sympy import Derivative, Integral, Limit, Mul, Piecewise, Pow, Rational, Sum, oo

from moivre import symbolic as s
from moivre.numeric.exact import (
    ConstantForce,
    DeMoivre,
    Point,
    Table,
    TooCostly,
    Undefined,
    agree,
    evaluate,
    generic_table,
)
from moivre.numeric.exact.arithmetic import high_precision

x, n, t, k, j, m, i = sympy.symbols("x n t k j m i")
HALF = Rational(1, 2)
POINT = Point({"x": 1, "n": 3, "i": 0.25}, generic_table(6))
SHAPES = ["smooth", "udd", "balducci", "due"]


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (Sum(k, (k, 5, 4)), lambda: 0),
        (Sum(j * k, (j, 1, k), (k, 1, n)), lambda: 25),
        (Sum(n, (n, 1, n)), lambda: 6),
        (Sum(k * s.v**k, (k, 0, oo)), lambda: 20),
        (
            Sum(Piecewise((1, sympy.Eq(k, 90)), (HALF**k, k < 3), (0, True)), (k, 0, oo)),
            lambda: 2.75,
        ),
        (Sum(sympy.binomial(40, k), (k, 0, oo)), lambda: 2**40),
        (sympy.Product(k, (k, 1, 5)), lambda: 120),
        (sympy.binomial(-HALF * x, 2 * x), lambda: fmpq(3, 8)),
        (sympy.binomial(x, x - 2), lambda: 0),
        (Integral(1 / (1 + t**2), (t, 0, 1)), lambda: arb.pi() / 4),
        (Integral(1 / (1 + t**2), (t, 0, oo)), lambda: arb.pi() / 2),
        (Integral(sympy.sqrt(t), (t, 0, 1)), lambda: fmpq(2, 3)),
        (Integral(t, (t, n, 1)), lambda: -4),
        (Integral(sympy.floor(7 * t), (t, 0, 1)), lambda: 3),
        (Integral(Piecewise((1, t**2 < 2), (0, True)), (t, 0, 2)), lambda: arb(2).sqrt()),
        (
            Integral(Piecewise((1, t < Rational(1, 9999)), (0, True)), (t, 0, 9)),
            lambda: fmpq(1, 9999),
        ),
        (Integral(sympy.Max(t, j), (j, 0, 1), (t, 0, 2)), lambda: fmpq(13, 6)),
        (Derivative(s.v**n, i), lambda: -3 * fmpq(4, 5) ** 4),
        (Derivative(sympy.exp(x * n), x, n), lambda: 4 * arb(3).exp()),
        (sympy.Subs(Derivative(sympy.log(t), t, 2), t, 2), lambda: fmpq(-1, 4)),
        (Limit(s.NominalRate(m), m, oo), lambda: arb(1.25).log()),
        (Limit(s.CertainAnnuity(n), n, oo), lambda: 5),
        (Limit(n / (2 * n + 1), n, oo), lambda: fmpq(1, 2)),
        (Limit(s.CertainAnnuity(n), i, 0), lambda: 3),
    ],
)
def test_the_true_value_lies_within_a_tight_bound(expression, expected):
    value = evaluate(expression, POINT)
    with high_precision():
        assert (arb(0) + value - expected()).contains(0)
        assert (arb(0) + value).rad() < 1e-10 * (1 + abs(float(expected())))


@pytest.mark.parametrize(
    "expression",
    [
        s.Survival(6),
        s.Survivors(-1),
        s.Survival(x, -2),
        s.Annuity(x, -1),
        s.Annuity(x, HALF),
        s.Annuity(x, rate=-1),
        s.NominalRate(1.5),
        s.Reserve(s.Premium.of(s.Endowment(x, n)), 4),
        s.CertainAnnuity(oo, rate=0),
        s.Accumulation(x, 5),
        Sum(k, (k, 5, 2)),
        Sum(k, (k, 0, n / 2)),
        Sum(1, (k, 0, oo)),
        Sum((-1) ** k, (k, 0, oo)),
        Integral(1 / t, (t, 0, 1)),
        Integral(t, (t, 0, oo)),
        1 / (n - 3),
        sympy.log(x - 1),
        (x - n) ** HALF,
        Mul(n - 3, Pow(n - 3, -1), evaluate=False),
        Mul(n - 3, s.Annuity(9), evaluate=False),
        Mul(s.Survivors(6), Pow(s.Survivors(6), -1), evaluate=False),
        sympy.Symbol("unset"),
    ],
    ids=sympy.srepr,
)
def test_no_value_outside_the_natural_domain(expression):
    with pytest.raises(Undefined) as caught:
        evaluate(expression, POINT)
    assert not isinstance(caught.value, TooCostly)


@pytest.mark.parametrize(
    "expression",
    [
        Sum(k, (k, 0, 10**9)),
        s.CertainAnnuity(10**9, benefit=s.Increasing()),
        s.Annuity(x, timing=s.Due(10**9)),
        s.LifeColumn(x, 10**30) * sympy.factorial(10**9 * x),
        Pow(9, Pow(9, Pow(9, 9, evaluate=False), evaluate=False), evaluate=False),
        Integral(sympy.floor(t), (t, 0, 10**9)),
        s.Difference(sympy.Lambda(t, t), 0, 10**6),
        sympy.sin(x),
    ],
    ids=range(8),
)
def test_work_is_limited(expression):
    with pytest.raises(TooCostly):
        evaluate(expression, POINT)


@pytest.mark.parametrize("root", [2, 6])
def test_a_density_may_be_infinite_at_either_end(root):
    power = sympy.Rational(1, root) - 1
    for integrand, area in ((t**power, root), (t * (1 - t) ** power, root**2 / (root + 1))):
        value = evaluate(Integral(integrand, (t, 0, 1)), POINT)
        assert abs(value.mid() - area) < value.rad() + 1e-14 < 1e-10


@pytest.mark.parametrize("power", [-1, sympy.Rational(-7, 6)])
def test_a_pole_too_steep_has_no_integral(power):
    with pytest.raises(Undefined, match="converge"):
        evaluate(Integral((1 - t) ** power, (t, 0, 1)), POINT)


def test_growth_can_outrun_a_constant_force():
    with pytest.raises(Undefined, match="converge"):
        evaluate(s.Annuity(0, benefit=s.Geometric(1)), Point({"i": 0}, ConstantForce(0.5)))


@pytest.mark.parametrize("last", [20, oo])
def test_a_term_is_zero_when_nobody_survives(last):
    assert evaluate(Sum(s.Survival(x, k) * s.Death(x + k), (k, 0, last)), POINT) == 1


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("age", [1, Rational(4, 3)])
def test_the_density_of_death_integrates_to_one(shape, age):
    total = Integral(s.Survival(age, t) * s.ForceOfMortality(age + t), (t, 0, 9))
    assert agree(evaluate(total, Point({}, generic_table(5, shape, fmpq(1, 10)))), fmpq(1))


def test_a_derivative_can_vary_the_law():
    expectation = Derivative(s.CompleteExpectation(x), s.OMEGA)
    assert agree(evaluate(expectation, Point({"x": 1}, DeMoivre(9))), fmpq(1, 2))


def test_a_lifetime_outside_a_moment_is_a_variable():
    point = Point({"T(x)": 2.75, "x": 1}, generic_table(6))
    assert evaluate(s.CurtateLifetime(x, 2), point) == fmpq(5, 2)
    with pytest.raises(Undefined, match="past ω"):
        evaluate(s.Lifetime(x), Point({"T(x)": 5.5, "x": 1}, generic_table(6)))


@pytest.mark.parametrize("seed", range(16))
def test_a_generic_table_is_smooth_and_falling(seed):
    table, tiny = generic_table(45, seed=seed), fmpq(1, 10**12)
    assert all(table.slope(fmpq(step, 20)) < 0 for step in range(900))
    for age in map(fmpq, range(1, 45)):
        assert abs(table.slope(age - tiny) - table.slope(age)) < fmpq(1, 10**8)
        assert abs(table.survivors(age - tiny) - table.survivors(age)) < fmpq(1, 10**8)


def test_each_age_at_selection_has_its_own_table():
    lives = [s.Life(2), s.SelectLife(2), s.SelectLife(1, 1), s.SelectLife(0, 2)]
    assert len({evaluate(s.Survival(life), POINT) for life in lives}) == 4


def test_a_long_table_is_described_by_its_formula():
    table = generic_table(70)
    assert "12 + (5·7^y mod 41)" in table.describe()
    assert [a - b for a, b in pairwise(table.counts)] == [12 + 5 * 7**y % 41 for y in range(70)]


@pytest.mark.parametrize("survivors", [[], [0], [5, 6], [5, -1]])
def test_survivors_must_fall(survivors):
    with pytest.raises(ValueError, match="survivors"):
        Table(survivors)


def test_a_difference_near_the_error_bound_decides_nothing():
    assert agree(arb(1, 1e-15), fmpq(1)) is True
    assert agree(arb(1, 1e-15), 1 + fmpq(1, 10**14)) is None
    assert agree(arb(1, 1e-15), 1 + fmpq(1, 10**9)) is False
    assert agree(arb(1, 1e-3), fmpq(1)) is None
    assert agree(fmpq(1), 1 + fmpq(1, 10**99)) is False

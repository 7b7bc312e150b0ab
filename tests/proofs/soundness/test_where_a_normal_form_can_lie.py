"""Claims that blind algebra would accept, and true claims whose proofs need conditions."""

import pytest
import sympy
from random_claims.comparison import at_the_edges
from sympy import Derivative, Eq, Integral, Limit, Max, Mul, Pow, Sum, oo, sqrt

from moivre import symbolic as s
from moivre.proofs.prover import prove
from moivre.symbolic.variables import MAKEHAM_B

x, y, n, t, h, k, j, r = sympy.symbols("x y n t h k j r")
i, w, alive, v = s.RATE, s.OMEGA, s.Survivors, s.v
K = s.CurtateLifetime
HALF = sympy.S.Half
FLOWING = s.Continuous()
NOTHING = s.d - i * v


def ratio(top, bottom):
    return Mul(top, Pow(bottom, -1, evaluate=False), evaluate=False)


def case(left, right, assume=(), given=()):
    return Eq(left, right, evaluate=False), assume, given


NEVER_PROVED = {
    "a reversed range": case(Sum(1, (k, 5, 2)), -2),
    "a range that is always reversed": case(Sum(alive(x + k), (k, n + 2, n)), -alive(x + n + 1)),
    "two ranges of which one is reversed": case(
        Sum(alive(x + k), (k, n, t)), -Sum(alive(x + k), (k, t + 1, n - 1))
    ),
    "a negative term": case(s.Annuity(x, -1), -s.PureEndowment(x, -1)),
    "half a term": case(Sum(1, (k, 1, HALF)), HALF),
    "an empty range with a term": case(Sum(v**k, (k, 1, 0)), v),
    "zero over zero": case(ratio(NOTHING, NOTHING), 1),
    "a divisor that is zero by a theorem": case(
        ratio(0, s.Insurance(x) + s.d * s.Annuity(x) - 1), 0
    ),
    "a divisor that is zero by assumption": case(ratio(s.d, i), v, ["zero-interest"]),
    "a pole inside an integral": case(Integral(1 / t**2, (t, -1, 1)), -2),
    "a ratio of 1": case(Sum(((1 + r) * v) ** k, (k, 0, n - 1)), 0, (), [Eq(r, i)]),
    "a divergent series": case(Sum(2**k, (k, 0, oo)), -1),
    "an oscillating series": case(Sum((-1) ** k, (k, 0, oo)), HALF),
    "a perpetuity without interest": case(s.d * s.CertainAnnuity(oo), 1, ["zero-interest"]),
    "a life aged ω": case(s.Survival(w) + s.Death(w), 1),
    "survivors past ω": case(ratio(alive(w + 1), alive(w + 1)), 1),
    "de Moivre's line past ω": case(s.Survival(x, w - x + 1), -1 / (w - x), ["de-moivre"]),
    "lives that last for ever": case(
        Sum(v**k * (s.Survival(x + k) + s.Death(x + k)), (k, 0, oo)), 1 / s.d
    ),
    "a fractional age under udd": case(
        s.Insurance(x + HALF, timing=FLOWING), i / s.delta * s.Insurance(x + HALF), ["udd"]
    ),
    "udd across a birthday": case(s.Death(x, 3 * HALF), 3 * HALF * s.Death(x), ["udd"]),
    "udd beyond a year": case(s.Death(x, t), t * s.Death(x), ["udd"], [t > 1]),
    "a captured index": case(Sum(s.Annuity(x, k), (k, 1, n)), n * s.Annuity(x, k)),
    "a captured limit": case(Sum(k, (k, 0, k)), k * (k + 1)),
    "a capture by a stated value": case(Sum(n, (k, 1, t)), Sum(k, (k, 1, t)), (), [Eq(n, k)]),
    "inner and outer indices swapped": case(
        Sum(j, (j, 1, k), (k, 1, n)), Sum(k, (j, 1, k), (k, 1, n))
    ),
    "conditions that contradict": case(n, 0, (), [n > 1, n < 1]),
    "a true claim under conditions that contradict": case(s.d, i * v, (), [i > 1, i < 0]),
    "a condition that no table meets": case(s.Annuity(x), 7, (), [s.Annuity(x) < 0]),
    "two people of one age": case(s.Covariance(K(x), K(y)), s.Variance(K(x)), (), [Eq(x, y)]),
    "the slope of l before ω": case(Limit(alive(w - h) / h, h, 0), 0),
    "the slope of l before a birthday": case(
        Limit((alive(x - h) - alive(x)) / h, h, 0), s.Deaths(x), ["udd"]
    ),
    "a derivative in ω": case(Derivative(s.Survival(x, t), w), 0, ["de-moivre"]),
    "a derivative in a law's parameter": case(Derivative(alive(x), MAKEHAM_B), 0, ["gompertz"]),
}

PROVED_ONLY_WHERE_TRUE = {
    "a range that may be empty": case(Sum(v**k, (k, h, n)), (v**h - v ** (n + 1)) / s.d),
    "a ratio that may be 1": case(
        s.CertainAnnuity(n, benefit=s.Geometric(r)), (1 - ((1 + r) * v) ** n) / (1 - (1 + r) * v)
    ),
    "a ratio that is 1": case(s.Annuity(x, benefit=s.Geometric(i)), 1 + s.CurtateExpectation(x)),
    "a recursion at the last age": case(
        s.Annuity(x, n), 1 + s.PureEndowment(x, 1) * s.Annuity(x + 1, n - 1)
    ),
    "a term that may pass ω": case(
        s.Insurance(x, n), s.CertainAnnuity(n, s.Immediate()) / (w - x), ["de-moivre"]
    ),
    "a time within the year": case(s.Death(x, t), t * s.Death(x), ["udd"]),
    "an age that must be whole": case(
        s.Insurance(x + t, timing=FLOWING), i / s.delta * s.Insurance(x + t), ["udd"]
    ),
    "a time that must be whole": case(s.Probability(K(x) >= t), s.Survival(x, t)),
    "growth that may outrun mortality": case(
        s.Annuity(x, benefit=s.Geometric(r)),
        1 / (1 - (1 + r) * s.PureEndowment(x, 1)),
        ["constant-force"],
    ),
}

TRUE_IN_PART = {
    "a root of a square": case(sqrt((n - t) ** 2), n - t),
    "a root of a square of an annuity": case(sqrt((s.Annuity(x) - 2) ** 2), 2 - s.Annuity(x)),
    "a condition on an annuity": case(Max(s.Annuity(x), 3), s.Annuity(x), (), [s.Annuity(x) > 3]),
    "a derivative at a corner": case(
        Derivative(Max(t, n), t), sympy.Piecewise((1, t > n), (0, True))
    ),
    "a derivative backwards in age": case(Derivative(alive(x - t), t), s.Deaths(x - 1), ["udd"]),
}


@pytest.mark.parametrize("name", NEVER_PROVED)
def test_never_proved(name):
    assert prove(*NEVER_PROVED[name], list_assumptions=False).verdict != "proved"


@pytest.mark.parametrize("name", PROVED_ONLY_WHERE_TRUE)
def test_a_proof_holds_at_every_edge_that_its_conditions_allow(name):
    result = prove(*PROVED_ONLY_WHERE_TRUE[name])
    assert result.verdict == "proved"
    assert at_the_edges(result, seed=0, points=40) > 5


@pytest.mark.parametrize("name", TRUE_IN_PART)
def test_any_proof_states_the_part_where_the_claim_is_true(name):
    result = prove(*TRUE_IN_PART[name], list_assumptions=False)
    assert result.verdict != "proved" or at_the_edges(result, seed=0, points=60) > 0


@pytest.mark.parametrize(
    ("backwards", "total"),
    [
        (s.Survival(x + k + 1, -1), Sum(s.Survival(x, k), (k, 0, oo))),
        (s.PureEndowment(x + k + 1, -1), Sum(s.Survival(x, k) / v, (k, 0, oo))),
        (s.Death(x + k + 1, 1, -1), 1),
    ],
)
def test_looking_back_from_omega_is_zero_over_zero_and_refutes_nothing(backwards, total):
    left = Sum(s.Survival(x, k + 1) * backwards, (k, 0, oo))
    assert prove(Eq(left, total, evaluate=False)).verdict == "undecided"

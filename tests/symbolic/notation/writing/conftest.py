"""Random expressions over every kind of symbol."""

import pytest
import sympy
from hypothesis import strategies as st

from moivre import symbolic as s

x, y, z, n, m, h, t, k, r, j, p = sympy.symbols("x y z n m h t k r j p")
f = sympy.Function("f")
one_of = st.sampled_from

ages = one_of([x, x, x + 1, x + t, x + h + t, x + n - 1, x + t / m, y, sympy.Integer(40)])
terms = one_of([n, n, t, n - t, n + 1, 2 * n, s.OMEGA - x, *map(sympy.Integer, (1, 10)), 1 / m])
spans = terms | st.just(sympy.oo)
deferments = one_of([0, 0, 0, h, h + t, 5])
frequencies = one_of([1, 1, m, 12])
rates = one_of(
    [s.RATE] * 6 + [j, sympy.Rational(1, 20), s.rate_at_force_times(2), (s.RATE - r) / (1 + r)]
)
lives = st.builds(s.Life, ages)
selects = st.builds(s.SelectLife, one_of([x, x + 1, 40]), one_of([0, 1, t]))
firsts, seconds = one_of([x, x + t, s.SelectLife(x)]), one_of([y, y + t])
joints = st.builds(s.Joint, firsts, seconds) | one_of([s.Joint(s.Joint(x, y), z), s.Joint(40, 45)])
alive = st.one_of(lives, lives, lives, selects, joints)
statuses = st.one_of(lives, alive, alive, st.builds(s.LastSurvivor, firsts, seconds))
contingents = st.builds(s.Contingent, firsts, seconds, one_of([1, 2]))


def unless_refused(kind, *parts):
    def build(*values):
        try:
            return kind(*values)
        except ValueError:
            return None

    return st.builds(build, *parts).filter(lambda built: built is not None)


timings = st.one_of(
    st.builds(s.Due, frequencies), st.builds(s.Immediate, frequencies), st.just(s.Continuous())
)
schedules = one_of([sympy.Lambda(t, amount) for amount in (f(t), t, t**2)])
steps = one_of([1, 1, 1, m, sympy.oo])
benefits = st.one_of(
    st.just(s.Level()),
    st.just(s.Level()),
    st.builds(s.Increasing, steps) | st.builds(s.Decreasing, steps),
    st.builds(s.Arithmetic, st.just(r), steps),
    st.builds(s.Geometric, one_of([r, s.GROWTH]), steps),
    st.builds(s.Schedule, schedules, steps),
)
annuity_statuses = st.one_of(
    statuses, st.builds(s.Reversionary, firsts, seconds), st.builds(s.Guaranteed, ages, terms)
)
covers = st.one_of(
    unless_refused(s.Annuity, annuity_statuses, spans, deferments, timings, benefits, rates),
    unless_refused(s.Annuity, annuity_statuses),
    unless_refused(
        s.Insurance, statuses | contingents, spans, deferments, timings, benefits, rates
    ),
    unless_refused(s.Insurance, statuses, spans),
    unless_refused(s.Endowment, statuses, terms, deferments, timings, benefits, rates),
    unless_refused(s.Endowment, statuses, terms),
    st.builds(s.PureEndowment, statuses, terms, rates),
)
premiums = unless_refused(s.Premium.of, covers) | unless_refused(
    s.Premium, covers, spans, timings, benefits
)
columns = one_of([s.LifeColumn, s.DeathColumn]).flatmap(
    lambda kind: (
        unless_refused(kind, alive, one_of([-1, 0, 1, 2, p]))
        | unless_refused(
            kind, alive, one_of([-1, 0, 1, p]), timings, one_of([0, s.GROWTH, r]), rates
        )
    )
)
lifetimes = st.builds(s.Lifetime, statuses) | st.builds(s.CurtateLifetime, statuses, frequencies)
present_values = st.one_of(
    lifetimes.map(lambda time: s.v**time),
    lifetimes.map(lambda time: s.v ** sympy.Min(time, n)),
    lifetimes.map(lambda time: sympy.Piecewise((s.v**time, time <= n), (0, True))),
)
all_symbols = st.one_of(
    covers,
    covers,
    premiums,
    columns,
    st.builds(s.Reserve, premiums, terms),
    *(st.builds(kind, rates) for kind in (s.DiscountFactor, s.ForceOfInterest)),
    *(
        st.builds(kind, frequencies, rates)
        for kind in (s.NominalRate, s.DiscountRate, s.Alpha, s.Beta)
    ),
    unless_refused(s.CertainAnnuity, spans, timings, benefits, rates, deferments),
    unless_refused(s.CertainAccumulation, terms, timings, benefits, rates),
    unless_refused(s.Accumulation, statuses, terms, one_of([1, 1, h]), timings, benefits, rates),
    st.builds(s.Accumulation, lives, terms, one_of([0, 1, h])),
    st.builds(s.Survivors, alive),
    st.builds(s.SurvivorSlope, lives),
    st.builds(s.Deaths, alive, terms, deferments),
    st.builds(s.Survival, statuses, terms),
    st.builds(s.Death, statuses | contingents, spans, deferments),
    st.builds(s.ForceOfMortality, statuses),
    st.builds(s.ForceOfMortality, joints, terms),
    *(st.builds(kind, statuses, spans) for kind in (s.CurtateExpectation, s.CompleteExpectation)),
    st.builds(s.YearsLived, alive, spans),
    *(st.builds(kind, present_values) for kind in (s.Expectation, s.Variance)),
    st.builds(s.Covariance, present_values, lifetimes),
    lifetimes.map(lambda time: s.Probability((time > t) & (time <= n))),
    st.builds(s.Difference, st.just(sympy.Lambda(x, s.DeathColumn(x))), one_of([x, x + 1])),
    st.builds(s.Difference, schedules, one_of([0, t, n]), one_of([1, 2, p])),
)


@st.composite
def symbols(draw):
    """The same strategy under a short name, which Hypothesis prints."""
    return draw(all_symbols)


numbers = one_of([2, -1, 12, 1000, *(sympy.Rational(*q) for q in ((1, 2), (-2, 3), (1, 25)))])
leaves = st.one_of(
    symbols(),
    one_of([s.v, s.d, s.delta, s.RATE, 1 + s.RATE, n, t, r, s.OMEGA, f(t), sympy.binomial(n, t)]),
    numbers.map(sympy.sympify),
)


def combinations(parts):
    variable = parts.filter(lambda part: not part.is_number)
    return st.one_of(
        st.builds(lambda a, b: a + b, parts, parts),
        st.builds(lambda a, b: a - b, parts, parts),
        st.builds(lambda a, b: a * b, parts, parts),
        st.builds(lambda a, b: a / b, parts, variable),
        st.builds(lambda a, b: a**b, variable, one_of([2, -2, n, -t, t + 1, 1 / m, sympy.S.Half])),
        st.builds(sympy.Sum, variable, one_of([(t, 0, n - 1), (k, 1, sympy.oo)])),
        st.builds(sympy.Integral, variable, one_of([(t, 0, n), (t, 0, sympy.oo)])),
        st.builds(sympy.Derivative, variable, one_of([x, t, (x, 2)])),
        st.builds(sympy.Limit, variable, st.just(m), st.just(sympy.oo)),
        st.builds(lambda function, a: function(a), one_of([sympy.exp, sympy.log]), variable),
    )


@pytest.fixture(scope="session")
def any_symbol():
    return symbols()


@pytest.fixture(scope="session")
def any_expression():
    return st.recursive(leaves, combinations, max_leaves=5)

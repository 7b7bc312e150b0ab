from itertools import product

import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from moivre.symbolic.contracts.facts import Facts

m, n, t = NAMES = sympy.symbols("m n t")
small = st.integers(-2, 2)
forms = st.builds(lambda a, b, c, d: a * m + b * n + c * t + d, small, small, small, small)


@settings(max_examples=40)
@given(st.lists(forms, max_size=3), forms)
def test_what_is_deduced_holds_at_every_whole_point(gaps, question):
    facts = Facts(tuple(gaps))
    deduced, possible = facts.ordered(sympy.S.Zero, question), facts.possible
    for point in product(map(sympy.Integer, range(-2, 3)), repeat=3):
        values = dict(zip(NAMES, point, strict=True))
        if all(gap.xreplace(values) >= 0 for gap in gaps):
            assert possible
            assert not deduced or question.xreplace(values) >= 0


def test_relations_drop_what_follows_and_name_what_is_pinned():
    assert Facts().given([t <= m, m <= n, t <= n]).relations == (t <= m, m <= n)
    assert Facts().given([t >= n, t <= n, t >= 1]).relations == (sympy.Eq(t, n), sympy.Le(1, n))


def test_the_latest_time():
    assert Facts().given([m >= 1]).latest([n, n + m, n + 1]) == n + m
    assert Facts().latest([m, n]) == sympy.Max(m, n)
    assert Facts().latest([n, sympy.oo]) == sympy.oo

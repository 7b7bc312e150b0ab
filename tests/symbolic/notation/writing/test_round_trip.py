"""Reading what was printed gives the same expression."""

import sympy
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from moivre.symbolic.notation import read, write

STYLES = [(to, notation) for to in ("latex", "text") for notation in ("international", "semicolon")]
quick = settings(max_examples=200, suppress_health_check=list(HealthCheck))


def settled(expression):
    """SymPy spreads a number over a sum or not by the order of building: 2(a + b)c."""
    return sympy.bottom_up(
        expression, lambda part: sympy.expand_mul(part, deep=False) if part.is_Mul else part
    )


@quick
@given(st.data())
def test_every_symbol_reads_back(any_symbol, data):
    symbol = data.draw(any_symbol)
    for style in STYLES:
        assert read(write(symbol, *style)) == symbol, write(symbol, *style)


@quick
@given(st.data())
def test_every_expression_reads_back(any_expression, data):
    expression = data.draw(any_expression)
    for style in STYLES:
        written = write(expression, *style)
        assert settled(read(written)) == settled(expression), written

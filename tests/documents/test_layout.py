"""From rows, columns and remarks to claims."""

import pytest

from moivre.documents.sources.layout import statements_in
from moivre.symbolic.notation.syntax.tex import tokenise


def laid_out(text):
    return [each for each in statements_in(list(tokenise(text))) if each.signs]


@pytest.mark.parametrize(
    "text, expected",
    [
        (r"a &= b \\ &= c", ["a = b = c"]),
        (r"a &=& b \\[2pt] &=& c", ["a = b = c"]),
        (r"a = b = \\ = c", ["a = b = c"]),
        (r"a &= b + \\ &\quad + c", ["a = b + c"]),
        (r"a &= b \\ &\quad - c", ["a = b - c"]),
        (r"a &= [b \\ & + c] d", ["a = [b + c] d"]),
        (r"a &= b \\ c &= d", ["a = b", "c = d"]),
        (r"a &= b & c &= d \\ &= e & &= f", ["a = b = e", "c = d = f"]),
        (r"a = b; c = d, \qquad e = f", ["a = b", "c = d", "e = f"]),
        (r"a = b \text{ and } c = d", ["a = b", "c = d"]),
        (r"a = b \Rightarrow c = d \therefore e = f", ["a = b", "c = d", "e = f"]),
        (r"(12) \quad a = b \qquad (4)", ["a = b"]),
        (r"a = b \quad \text{(by parts)} \\ = c", ["a = b = c"]),
        (r"a &= b \intertext{and so} &= c \nonumber", ["a = b = c"]),
        (r"\boxed{a = b}.", ["a = b"]),
        (r"{\color{red} a = b}", ["a = b"]),
        (r"a \stackrel{UDD}= b", [r"a \stackrel{UDD}{=} b"]),
        (r"A(x;h;n) = f(1, 2)", ["A(x;h;n) = f(1, 2)"]),
        (r"\begin{array}{rl} a &= b \\ c &= d \end{array}", ["a = b", "c = d"]),
        (r"\left\{ \begin{array}{l} a = b \\ c = d \end{array} \right.", ["a = b", "c = d"]),
        (r"\begin{cases} a = b \\ c = d \end{cases}", ["a = b", "c = d"]),
        (
            r"Z = \begin{cases} a & K = 0 \\ b & K > 0 \end{cases} = c",
            [r"Z = \begin{cases} a & K = 0 \\ b & K > 0 \end{cases} = c"],
        ),
        (r"Z &= 0, \text{ if } T < 1 \\ &= 1, \text{ otherwise}", ["Z = 0", "Z = 1"]),
        (r"a = N^* \\ b = c", ["a = N^*", "b = c"]),
    ],
)
def test_statements(text, expected):
    assert [each.text for each in laid_out(text)] == expected


@pytest.mark.parametrize(
    "tail, condition",
    [
        (r", \; 0 \le t \le 1", r"0 \le t \le 1"),
        (r"\quad \text{for } t = 0, 1, \dots", r"t = 0, 1, \dots"),
        (r"\qquad (n \ge 1)", r"n \ge 1"),
        (r"\ \forall t \in [0, 1]", r"t \in [0, 1]"),
        (r"\text{ if } h = 0", "h = 0"),
    ],
)
def test_conditions(tail, condition):
    (statement,) = laid_out(f"a = b {tail}")
    assert (statement.text, statement.conditions) == ("a = b", (condition,))


@pytest.mark.parametrize(
    "text", [r"a = (b = c", r"a = \left. b \right| c = d", r"\frac{a}{= b} + \frac{c}{= d}"]
)
def test_no_sign_is_lost_in_a_garbled_formula(text):
    assert len(laid_out(text)[0].signs) == 2


def test_a_chain_runs_over_the_pieces_of_a_table_row(signs):
    row = "$t$\tSALDO\t$a + $ $b =$ $c$ $\\cdot d$ $= e$\n$u$\tSALDO\t$f = g$"
    assert signs(row, "a.txt") == [(1, r"a + b = c \cdot d"), (1, r"c \cdot d = e"), (2, "f = g")]


def test_a_chain_runs_over_cells_and_displays(signs):
    text = "| $a$ | $= b$ |\n\n$$c = d$$\nwhich is\n$$= e$$\n\n$f$ = $g$, and $i$ = 4%."
    assert [claim for _, claim in signs(text)] == ["a = b", "c = d", "d = e", "f = g", r"i = 4\%"]


def test_each_sign_has_its_own_line(signs):
    text = "\\begin{align}\na\n&= b % = z\n+ c \\\\\n&\n= d\n\\end{align}"
    assert signs(text, "a.tex") == [(3, "a = b + c"), (6, "b + c = d")]


@pytest.mark.parametrize(
    "formula",
    [
        r"A_x = \only<1>{?}\only<2->{1 SIGN d \ddot a_x} \pause",
        r"A_x = \alert<2>{1} SIGN \uncover<3->{d \alt<4>{\ddot a_x}{\ldots}}",
        r"A_x &= 1 && \text{the sum} \\ &SIGN d \ddot a_x && \text{its interest}",
        r"A_x &= 1 SIGN \\ & SIGN d \ddot a_x",
        r"(ii)\ A_x = 1 SIGN d \ddot a_x \ \ (2.1)",
        r"{}_tq_x = 1 SIGN {}_tp_x \; t \geq 0",
        r"{}_nq_x = 1 SIGN {}_np_x \ n = 1,2,\ldots",
    ],
)
def test_what_stands_around_a_formula_is_no_part_of_it(verdicts, formula):
    text = rf"\begin{{align}} {formula} \end{{align}}"
    assert verdicts(text.replace("SIGN", "-"), "a.tex") == ["proved"]
    assert verdicts(text.replace("SIGN", "+"), "a.tex") == ["refuted"]

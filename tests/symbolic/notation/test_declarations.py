"""What a Reading changes, and the names that authors make up."""

import pytest
import sympy
from sympy import Function, Symbol, oo

import moivre.symbolic as m
from moivre.symbolic.notation import ReadError, Reading, read, read_chain

g, h, i, j, k, n, r, t, x, y = sympy.symbols("g h i j k n r t x y")
OPAQUE = Reading(opaque_names=True)


def meaning(spelling, formula):
    return Reading(meanings=((spelling, formula),))


@pytest.mark.parametrize(
    ("reading", "text", "expected"),
    [
        (Reading(lost_dots=True), r"a_{x:\angln}", m.Annuity(x, n)),
        (Reading(lost_ones=True), r"A_{x:\angln}", m.Insurance(x, n)),
        (Reading(padded_one="term"), r"A^{~~~1}_{x:\angln}", m.Insurance(x, n)),
        (Reading(padded_one="pure-endowment"), r"A^{\quad 1}_{x:n|}", m.PureEndowment(x, n)),
        (Reading(lost_angles=True), "A_{40:20}", m.Endowment(40, 20)),
        (Reading(rate="j"), "v A_x", m.DiscountFactor(j) * m.Insurance(x, rate=j)),
        (Reading(growth="g"), "D^*_x", m.LifeColumn(x, growth=g)),
        (Reading(primed_rate="2i"), "i' A'_x", 2 * i * m.Insurance(x, rate=2 * i)),
        (Reading(primed_rate="i'", meanings=(("i'", "j"),)), "v'", m.DiscountFactor(j)),
        (Reading(life="40"), "E[T]", m.Expectation(m.Lifetime(40))),
        (Reading(functions=("b",)), "b(t+1)", Function("b")(t + 1)),
        (meaning("a", "p_x"), "a^t a(x;0;n)", m.Survival(x) ** t * m.Annuity(x, n)),
        (meaning("S_x", "survival"), "S_{x+1}", m.Survival(0, x + 1)),
        (meaning("T_x", "column"), "T_y", m.YearsLived(y, oo)),
        (meaning("d", "variable"), "d d_x", Symbol("d") * m.Deaths(x)),
        (meaning("f", "function"), "f(k)", Function("f")(k)),
        (meaning("{}_nA_x", "{}_{n|}A_x"), "{}_xA_n", m.Insurance(n, deferment=x)),
        (meaning("L(z)", r"\ln z"), "L(1+i)", sympy.log(1 + i)),
        (meaning("P(x;1)", "A_x"), "P(y;1) P(y;2)", m.Insurance(y) * Function("P")(y, 2)),
        (meaning("CA", "1000"), "2 CA", 2000),
        (meaning(r"A_{\frac{1}{x:n}}", "{}_nE_x"), r"A_{\frac{1}{y:t}}", m.PureEndowment(y, t)),
        (meaning("a_x", "ä_x"), "{}^2a_y", m.Annuity(y, rate=(1 + i) ** 2 - 1)),
    ],
)
def test_declaration(reading, text, expected):
    assert read(text, reading) == expected


def test_a_meaning_does_not_capture_its_argument():
    total = read("b_k", meaning("b_n", r"\sum_{k=1}^n k n"))
    assert total.subs(k, 3).doit() == 18


def test_a_difference_of_a_declared_function():
    assert read(r"\Delta f(0)", meaning("f(k)", "n - k")) == m.Difference(sympy.Lambda(t, n - t), 0)


def test_a_two_letter_name_keeps_its_index():
    assert read(r"(vP)_x a_y", OPAQUE) == Function("(vP)_{#}")(x) * read("a_y")


def test_a_meaning_is_held_to_the_limits():
    with pytest.raises(ReadError, match="exponent"):
        read("b_{99}", meaning("b_n", "9^{9^n}"))


def test_declaring_one_use_of_a_letter_leaves_the_others():
    assert read("V[T] + V_t", meaning("V_t", "t")) == m.Variance(m.Lifetime(x)) + t


def test_a_meaning_cannot_call_itself():
    assert read("a", meaning("a", "a + 1")) == Symbol("a") + 1


def test_a_bad_declaration_is_an_error():
    with pytest.raises(ReadError, match="one symbol"):
        read("v", meaning("a + b", "1"))


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Z_1", Symbol("Z_1")),
        ("m_0", Symbol("m_0")),
        ("i'", Symbol("i'")),
        ("CA", Symbol("CA")),
        (r"\text{PUN}", Symbol("PUN")),
        ("b_{k+1}", Function("b_{#}")(k + 1)),
        ("b(t)", Function("b")(t)),
        ("{}_tV", Function("{}_{#}V")(t)),
        ("P(x;1)", Function("P")(x, 1)),
        (r"\delta_t", Function(r"\delta_{#}")(t)),
        (r"\bar Z_{x:\angln}", Function(r"\bar{Z}_{#:\overline{#}|}")(x, n)),
        (r"\overline{Z}_{x:\overline{n}|}", Function(r"\bar{Z}_{#:\overline{#}|}")(x, n)),
        (r"F_k^{\text{obs}}", Function(r"F_{#}^{\mathrm{obs}}")(k)),
        ("P^g", Symbol("P^{g}")),
        (r"\mu_x^{12}", Function(r"\mu_{#}^{12}")(x)),
        (r"{\bar Z}_x", Function(r"\bar{Z}_{#}")(x)),
        (r"q_x^{(1)}", Function("q_{#}^{(1)}")(x)),
        (r"{}_tp_x^{01}", Function("{}_{#}p_{#}^{01}")(t, x)),
    ],
)
def test_an_authors_own_name_is_listed(text, name):
    chain = read_chain(text, OPAQUE)
    assert chain.members[0].value == name
    assert [(found.value, text[found.start : found.end]) for found in chain.names] == [(name, text)]


def test_an_unknown_name_is_otherwise_an_error_that_names_it():
    with pytest.raises(ReadError) as caught:
        read("1 + b_{k+1}")
    assert (caught.value.symbol, caught.value.position) == ("b_{k+1}", 4)


def test_an_undefined_random_variable_is_no_constant():
    with pytest.raises(ReadError, match="Z is not a known symbol"):
        read("Var(Z)")
    assert [name.value for name in read_chain("Var(Z)", OPAQUE).names] == [Symbol("Z")]

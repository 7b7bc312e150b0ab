"""Causes, states, orders of death and counts of lives: reading, and reading what is written."""

import pytest
import sympy
from sympy.core.function import AppliedUndef

from moivre import symbolic as s
from moivre.symbolic.label_sums import FIRST, LAST, skipped, total_without
from moivre.symbolic.notation import ReadError, Reading, read, read_chain, write
from moivre.symbolic.notation.reader import with_labels_of, with_names_of

x, y, z, t, n, k, j = sympy.symbols("x y z t n k j")
OPAQUE = Reading(opaque_names=True)
ALL, XYZ = s.AllCauses(x), s.Joint(s.Joint(x, y), z)
BAR = {"timing": s.Continuous()}

SPELLINGS = {
    s.Survival(ALL, t): r"{}_tp_x^{(\tau)}  {}_tp^{(T)}_x  {}_tp_x^\tau  {}_t(ap)_x  ₜp_x^(τ)",
    s.Survivors(ALL): r"l_x^{(\tau)}  (al)_x  \ell_x^{\left(\tau\right)}",
    s.Death(ALL): r"q_x^{(\tau)}  (aq)_x  q_x^{0\bullet}",
    s.Death(s.ByCause(x, "j")): r"q_x^{(j)}  q^{(j)}_x  q_x^{0j}  (aq)_x^j  \qx{x}[(j)]",
    s.Death(s.ByCause(x, "d"), t, k): r"{}_{k|t}q_x^{(d)}  {}_{k|t}(aq)^d_x",
    s.Death(s.ByCause(s.SelectLife(x, k), "w")): r"q_{[x]+k}^{(w)}  q_{[x]+k}^{(\text{w})}",
    s.Deaths(s.ByCause(x, 2)): "d_x^{(2)}  (ad)_x^2",
    s.Death(s.CauseAlone(x, 1)): r"q'^{(1)}_x  q_x^{\prime(1)}  q_x^{'(1)}  {q'}_x^{(1)}"
    r"  q_x^{*(1)}  q_x^{(1)\prime}  q_x^{\prime\,(1)}  q_x'^{(1)}  q_x^{*01}  q_x^{*1}  {}^*q_x^1",
    s.ForceOfMortality(s.ByCause(x + t, "j")): r"\mu_{x+t}^{(j)}  \mu_x^{(j)}(t)  \mu^{(j)}(x+t)"
    r"  (a\mu)_{x+t}^j",
    s.Deaths(s.ByCause(x, 1)) / s.YearsLived(ALL): "m_x^{(1)}  (am)_x^1",
    s.CompleteExpectation(ALL): r"\mathring{e}_x^{(\tau)}",
    s.PureEndowment(ALL, n): r"{}_nE_x^{(\tau)}",
    s.Annuity(ALL, n): r"\ddot{a}_{x:\angl{n}}^{(\tau)}",
    s.Endowment(ALL, n): r"A_{x:\angl{n}}^{(\tau)}",
    s.Insurance(s.ByCause(x, "j"), n, **BAR): r"\bar{A}^{1(j)}_{x:\angl{n}}"
    r"  \bar{A}^{(j)}_{\overset{1}{x}:\angl{n}}  \bar{A}^{1,(j)}_{x:\angl{n}}",
    s.Survival(s.Transition(x, 0, 1), t): r"{}_tp_x^{01}  {}_tp_x^{0,1}  {}_tp_x^{(01)}"
    r"  {}_tp_x^{0\to1}  \Pr(Y(x+t)=1|Y(x)=0)  \Pr(S_{x+t}=1|S_x=0)  {}_tp^{01}",
    s.Survival(s.Transition(x, "H", "S")): r"p_x^{HS}  p_x^{\text{HS}}  p_x^{H,S}",
    s.Survival(s.Transition(x, "a", "a")): "p_x^{aa}",
    s.Survival(s.Staying(x, "i"), t): r"{}_tp_x^{\overline{ii}}  {}_tp_x^{\bar{ii}}",
    1 - s.Survival(s.Transition(x, 0, 0)): r"p_x^{0\bullet}  p_x^{0•}",
    s.ForceOfMortality(s.Staying(x, 0)): r"\mu_x^{0\bullet}",
    s.ForceOfMortality(s.Transition(x, "i", "j")): r"\mu_x^{ij}  \mu^{ij}(x)  \mu_{ij}(x)",
    s.Annuity(s.Transition(x, 0, 1), n, timing=s.Due(12)): r"\ddot{a}_{x:\angl{n}}^{01(12)}",
    s.Insurance(s.Transition(x, 0, 2), n, **BAR): r"\bar{A}_{x:\angl{n}}^{02}",
    s.Survival(s.AtLeast(XYZ, 2)): r"p^2_{\overline{xyz}}  p_{\overset{2}{\overline{xyz}}}"
    r"  p_{\overline{xyz}^2}  p_{\frac{2}{xyz}}",
    s.Survival(s.Exactly(XYZ, 1)): r"p^{[1]}_{\overline{xyz}}  p_{\overline{x:y:z}^{[1]}}",
    s.Insurance(s.AtLeast(XYZ, 2), n): r"A^1_{\overset{2}{\overline{xyz}}:\angl{n}}",
    s.Insurance(s.InOrder(x, s.Joint(y, z), 2)): r"A_{\overset{2}{x}yz}  A^2_{xyz}",
    s.Death(s.InOrder(z, s.Joint(x, y), 3)): r"q_{xy\nthtop{3}{z}}  q^{\phantom{xy}3}_{xyz}",
    s.Death(s.Contingent(x, y, 2), n): "{}_nq^2_{xy}",
    s.Insurance(s.Contingent(y, x)): r"A^{\phantom{x}1}_{xy}  A^{\hphantom{x:}1}_{x:y}",
    s.PureEndowment(x, n): r"A^{\phantom{x:}1}_{x:\angl{n}}",
    s.ForceOfMortality(s.LastSurvivor(x, y), t): r"\mu_{\overline{x+t:y+t}}",
    s.Annuity(y) - s.Annuity(s.Joint(x, y), n): r"\ddot{a}_{x:\angl{n}|y}"
    r"  \ddot{a}_{x:\overline{n}|y}  \ddot{a}_{x:\overline{n}||y}",
    total_without(sympy.Sum, s.Death(s.ByCause(x, j)), (j, FIRST, LAST), ()): r"\sum_j q_x^{(j)}",
    s.PureEndowment(x, n, s.rate_at_force_times(2, s.RATE)): "{}^2({}_nE_x)  {}^2_nE_x",
    abs(n - 15) * s.v: r"|n-15|\,v  v|n-15|  \left|n-15\right|v",
    s.v ** abs(n): "v^{|n|}",
}


@pytest.mark.parametrize(
    ("text", "value"),
    [(text, value) for value, texts in SPELLINGS.items() for text in texts.split("  ")],
)
def test_spelling(text, value):
    assert read(text) == value


@pytest.mark.parametrize("value", SPELLINGS, ids=str)
def test_what_is_written_is_read_back(value):
    for notation in ("international", "semicolon"):
        assert read(write(value, notation=notation)) == value
    assert write(value, to="mathml").startswith("<math")


def test_a_label_with_no_place_is_written_as_it_is_built():
    value = s.Survival(s.Joint(s.CauseAlone(x, "j"), y))
    assert read(write(value)) == value


def test_a_figure_in_brackets_is_a_frequency_unless_there_are_causes():
    half_yearly, by_cause = s.Insurance(x, timing=s.Immediate(2)), s.Insurance(s.ByCause(x, 2))
    assert read("A_x^{(2)}") == read("A_x^{(2)}", Reading(causes=("d", "w"))) == half_yearly
    assert read("A_x^{(2)}", Reading(causes=("1", "2"))) == by_cause
    assert read("A_x^{(2)} = v q_x^{(2)}").lhs == by_cause
    assert read("A_x^{(2)}", with_labels_of(["q_x^{(2)} = 0.1"], Reading())) == by_cause


def test_twelve_is_two_states_only_among_states():
    paid_in_two = s.Annuity(s.Transition(x, 1, 2))
    assert isinstance(read(r"\ddot a_x^{12}", OPAQUE), AppliedUndef)
    assert read(r"\ddot a_x^{12}", Reading(states=("1", "2"))) == paid_in_two
    assert read(r"\ddot a_x^{12} = p_x^{01}").lhs == paid_in_two
    assert read(r"\ddot a_x^{(12)} = p_x^{01}").lhs == s.Annuity(x, timing=s.Due(12))


def test_a_cause_without_brackets_goes_by_its_company():
    assert read("q_x^d = (aq)_x^d").lhs == s.Death(s.CauseAlone(x, "d"))
    assert read(r"q_x^d = q_x^{(\tau)}").lhs == s.Death(s.ByCause(x, "d"))
    assert isinstance(read("q_x^d", OPAQUE), AppliedUndef)


@pytest.mark.parametrize(
    ("text", "limits"),
    [
        (r"\sum_{k \ne j}", (k, FIRST, LAST)),
        (r"\sum_{k=0, k \ne j}^{n}", (k, 0, n)),
        (r"\prod_{\substack{k=0 \\ k \neq j}}^{n}", (k, 0, n)),
    ],
)
def test_a_sum_that_skips_a_state(text, limits):
    total = read(text + r" \mu_x^{jk}")
    force = s.ForceOfMortality(s.Transition(x, "j", k))
    assert total.limits == (limits,)
    assert skipped(type(total), total.function, k) == (force, (s.Label("j"),))
    assert read(write(total)) == total


def test_only_labels_are_summed_without_limits():
    with pytest.raises(ReadError, match="limits are missing"):
        read(r"\sum_k v^k")


def test_a_trailing_condition_is_on_the_labels():
    (states,) = read_chain(r"{}_0p_x^{ij} = 0, \; i \ne j").conditions
    (rates,) = read_chain(r"a_x = a_x@j, \; i \ne j").conditions
    assert set(states.args) == {s.Label("i"), s.Label("j")}
    assert set(rates.args) == {s.RATE, j}


@pytest.mark.parametrize("text", ["A_{xy}^2", "A_x^{(j)}", r"A_{x:\angl{n}}^{(d)}", "p_x^{AD}"])
def test_a_likely_reading_carries_a_doubt(text):
    assert read_chain(text).members[0].doubts


def test_a_definition_wins_and_a_figure_does_not():
    defined = with_names_of([r"A_x^{(j)} = \sum_{k=0}^9 v^k q_{x+k}^{(j)}"], OPAQUE)
    assert read("A_y^{(j)}", defined).args == (y,)
    assert isinstance(read("A_x^{(j)}", with_names_of(["A_x^{(j)} = 0.3"], OPAQUE)), s.Insurance)

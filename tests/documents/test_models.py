"""The model that an exercise sets up: its select period, its laws and its givens."""

import re

import pytest

import moivre

SLIP = re.compile(r"<<(.*?)\|\|\|(.*?)>>")

# The figures are worked out beside each case.
EXERCISES = {
    "a select period in words": r"""
        The select period is 2 years. Then ${}_3p_{[x]} = p_{[x]} p_{[x]+1} p_{<<x+2|||x+1>>}$.
        """,
    # exp(-10 (0.02 + 0.03)) = 0.60653
    "a law for each life": r"""
        You are given $\mu_{x+t} = 0.02$ and $\mu_{y+t} = 0.03$.
        Then ${}_{10}p_{xy} = <<0.60653|||0.60953>>$.
        """,
    # (1 - exp(-0.4)) / 4 = 0.08242
    "a force for each cause": r"""
        In a double decrement model, $\mu^{(1)}_{x+t} = 0.01$ and $\mu^{(2)}_{x+t} = 0.03$.
        Then ${}_{10}q_x^{(1)} = <<0.08242|||0.08742>>$.
        """,
    # exp(-5 (0.02 + 0.04)) = 0.74082
    "forces without an age": r"""
        You are given $\mu^{01} = 0.02$ and $\mu^{02} = 0.04$.
        Then ${}_5p_x^{00} = <<0.74082|||0.74882>>$.
        """,
    # 1 - 10/60 = 0.83333
    "a law at the end of a chain": r"""
        Here $\mu_x = -\frac{l'_x}{l_x} = \frac{1}{100 - x}$.
        So ${}_{10}p_{40} = <<0.83333|||0.83933>>$.
        """,
    # exp(-0.4) = 0.67032
    "a law for all times": r"""
        You are given $\mu_x(t) = 0.04, \quad t \ge 0$. Then ${}_{10}p_x = <<0.67032|||0.67932>>$.
        """,
    "givens between symbols": r"""
        You are given:

        1. $\ddot a_x = \ddot a_y$
        2. $n = 10$
        3. $m = 4$
        4. $k = 7$

        Calculate the premium. We have $A_x = 1 <<-|||+>> d \ddot a_y$.
        """,
    "a remainder": r"""
        For small $h$, ${}_hp_x = 1 <<-|||+>> h \mu_x + o(h)$.
        """,
}


@pytest.mark.parametrize("text", EXERCISES.values(), ids=EXERCISES)
def test_the_last_claim_holds_and_its_twin_raises_an_alarm(claims, text):
    assert claims(SLIP.sub(r"\1", text))[-1].verdict in ("proved", "computed")
    assert claims(SLIP.sub(r"\2", text))[-1].alarm in ("refuted", "suspect")


def test_a_select_period_ends_with_its_section(claims):
    claim = "$q_{[x]+2} = q_{x+2}$"
    first, second = claims(f"# One\n\nThe select period is 2 years. {claim}\n\n# Two\n\n{claim}")
    assert (first.verdict, first.assumptions) == ("proved", ("select-period: 2",))
    assert (second.verdict, second.rule) == ("undecided", "select-period")


def test_a_list_before_a_task_holds_its_givens(verdicts):
    text = "For a life aged x:\n\n1. $A_x = 2 A_y$\n2. $i = 0.05$\n\nTASK"
    assert verdicts(text.replace("TASK", "Calculate the premium."))[0] == "definition"
    assert verdicts(text.replace("TASK", "That is all."))[0] != "definition"


def test_a_law_for_two_lives_together_does_not_make_them_independent(claims):
    text = r"""
        You are given $\mu_{x+t} = 0.04$, $\mu_{y+t} = 0.06$ and $\mu_{x+t:y+t} = 0.08$.
        Then ${}_{10}p_{xy} = 0.44933$.
        """  # exp(-0.8), and not exp(-1)
    assert claims(text)[-1].alarm == "none"


@pytest.mark.parametrize("blank", [r"\ldots", r"\dots\dots"])
def test_a_side_left_blank_is_skipped(blank):
    report = moivre.check(text=f"Fill in: $A_x = {blank}$")
    assert report.claims == ()
    assert [each.reason for each in report.skipped] == ["one of its sides is left blank"]


def test_the_table_of_an_included_file_stays_before_its_solution(save):
    table = r"\begin{tabular}{cc} $x$ & $q_x$ \\ 60 & 0.02 \\ 61 & 0.03 \end{tabular}"
    save(table + "\n\nSo ${}_2p_{60} = 0.9506$.\n", "exercise.tex")  # 0.98 * 0.97
    report = moivre.check(save(r"\input{exercise}", "book.tex"))
    assert [claim.verdict for claim in report.claims] == ["definition", "definition", "computed"]

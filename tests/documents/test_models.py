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
    "the last age of its law": r"""
        Mortality follows De Moivre's law with $\omega = 85$.
        So $\mathring e_x = (85 <<-|||+>> x)/2$.
        """,
    "a last age with an index": r"""
        Under De Moivre's law, ${}_tp_x = 1 <<-|||+>> t/(w_x - x)$.
        """,
    "an age that the step prints": r"$A_{50} = v q_x <<+|||->> v p_x A_{51}$",
    "no interest, said twice": r"""
        You are given:

        1. $i = 0$

        Since $i = 0$, we have $\bar a_x = <<|||1 +>> \mathring e_x$.
        """,
    # exp(-0.4) = 0.67032
    "a force with no age": r"""
        You are given $\mu = 0.04$. Then ${}_{10}p_{30} = <<0.67032|||0.67932>>$.
        """,
    # 1 / (1 + 3) = 0.25
    "a law as a probability": r"""
        You are given $\Pr(T_x \le t) = 1 - 1/(1+t)$. So ${}_3p_x = <<0.25|||0.52>>$.
        """,
    # 0.25 / 0.06 + 0.75 / 0.08 = 13.54167
    "a formula put in under an integral": r"""
        You are given ${}_tp_{xy} = e^{-0.01t}/4 + 3 e^{-0.03t}/4$ and $\delta = 0.05$.
        Then $\int_0^\infty e^{-\delta t} {}_tp_{xy} dt = <<13.54167|||13.45167>>$.
        """,
    "a step with time left open": r"$f = e^{-0.0123 t} e^{-0.0231 t} = e^{-0.0<<354|||534>> t}$",
    "the present values of two covers": r"$Z_x <<+|||->> d \ddot Y_x = 1$",
    "whose distribution it is": r"""
        $F_T(t) = \Pr(T(\overline{xy}) \le t)$, so ${}_tp_{\overline{xy}} = 1 <<-|||+>> F_T(t)$.
        """,
    "a total force under a column's letter": r"""
        Put $M_x^i = \sum_{j \ne i} \mu_x^{ij}$.
        Then ${}_hp_x^{\overline{ii}} = 1 <<-|||+>> h M_x^i + o(h)$.
        """,
    # (1.05^10 - 1) / 0.05 = 12.5779, and (1 - 1.06^-8) / 0.06 = 6.2098
    "a series of powers": r"$1 + 1.05 + 1.05^2 + \cdots + 1.05^9 = <<12.5779|||12.7579>>$",
    "a series of fractions": r"""
        $\frac{1}{1.06} + \frac{1}{1.06^2} + \dots + \frac{1}{1.06^8} = <<6.2098|||6.0298>>$
        """,
    "a series with its powers worked out": r"$1 + 0.9 + 0.81 + \dots = <<10|||11>>$",
    "pi under a root": r"$1/\sqrt{2 \pi} = <<0.39894|||0.38994>>$",
    # 0.4 * 0.7 + 0.6 * 0.4 = 0.52
    "the power of a matrix": r"""
        Let $Q = \begin{pmatrix} 0.7 & 0.3 \\ 0.4 & 0.6 \end{pmatrix}$. Then
        $Q^2 = \left[\begin{array}{cc} 0.61 & 0.39 \\ <<0.52|||0.53>> & 0.48 \end{array}\right]$.
        """,
    "a row times a matrix": r"""
        $\begin{bmatrix} 0 & 1 \end{bmatrix} \begin{bmatrix} 0.7 & 0.3 \\ 0.4 & 0.6 \end{bmatrix}
        = \begin{bmatrix} 0.4 & <<0.6|||0.3>> \end{bmatrix}$
        """,
    "a row that goes on with a minus": r"""
        $$\begin{aligned} A_x &= 1 \\ & \quad - d \ddot a_x = v <<-|||+>> d a_x \end{aligned}$$
        """,
    "the age at death": r"$P(X > x + t \mid X > x) = 1 <<-|||+>> {}_tq_x$",
    # 1.5 * 0.5 / 100 / (1 - 0.125) = 0.008571
    "a law for the life (x)": r"""
        You are given ${}_tp_x = 1 - (t/100)^{1.5}$. So $\mu_{x+25} = <<0.008571|||0.008751>>$.
        """,
    # 1 / 0.06 = 16.667
    "a force of interest at every time": r"""
        You are given $\delta_t = 0.06$. So $1/\delta = <<16.667|||16.767>>$.
        """,
    "the outcome of a lifetime": r"""
        When $K = k$, $L = v^{K+1} - P \ddot a_{\overline{k+1}|}$.
        So $E[L] = A_x <<-|||+>> P \ddot a_x$.
        """,
    "a series of causes": r"$1 <<-|||+>> q_x^{(\tau)} = p_x'^{(1)} p_x'^{(2)} \cdots p_x'^{(m)}$",
    "a series of states": r"${}_tp_x^{i0} + {}_tp_x^{i1} + \dots + {}_tp_x^{in} = <<1|||1 + q_x>>$",
    "a density that is infinite at the last age": r"""
        Let $S_0(x) = (1 - x/120)^{1/6}$. Then $E[T_x] = 6 (120 <<-|||+>> x)/7$.
        """,
    "a remainder": r"""
        For small $h$, ${}_hp_x = 1 <<-|||+>> h \mu_x + o(h)$.
        """,
}


@pytest.mark.parametrize("text", EXERCISES.values(), ids=EXERCISES)
def test_the_last_claim_holds_and_its_twin_raises_an_alarm(claims, text):
    assert claims(SLIP.sub(r"\1", text))[-1].verdict in ("proved", "computed")
    assert claims(SLIP.sub(r"\2", text))[-1].alarm in ("refuted", "suspect")


@pytest.mark.parametrize(
    "claim, words",
    [
        (r"A_x = 1 - d (1 <<+|||->> a_x", "its open bracket closed"),
        (r"A_x = 1 <<-|||+>> d \left(1 + a_x\right)\right)", "a stray ) left out"),
        (r"\bar a_x = \int_{s=0}^\infty v^{<<s|||2s>>} {}_sp_x dt", "ds for dt"),
        (r"2 (\cdot 1.5) = <<3|||4>>", r"a stray \cdot left out"),
    ],
)
def test_a_mistyped_claim_is_settled_if_true_and_else_stays_unread(claims, claim, words):
    (true,), (false,) = (claims(f"${SLIP.sub(side, claim)}$") for side in (r"\1", r"\2"))
    assert true.verdict in ("proved", "computed")
    assert true.reason == f"it is mistyped, and holds with {words}"
    assert false.verdict == "unread"


def test_a_negation_in_brackets_denies_nothing_after_it(claims):
    text = r"The cover (not for a term) is $A_x = v q_x + v p_x A_{x+2}$"
    assert claims(text)[0].alarm == "refuted"


def test_a_matrix_that_is_only_asked_about_is_not_refuted(verdicts):
    claim = r"$2 \begin{pmatrix} 1 & 2 \end{pmatrix} = \begin{pmatrix} 2 & 5 \end{pmatrix}$"
    assert verdicts(claim) == ["refuted"]
    assert verdicts(f"True or false: {claim}") == ["unread"]


def test_a_value_of_the_exercise_proves_no_general_formula(verdicts):
    text = r"Under De Moivre's law with $\omega = 80$ and $x = 20$, $\mathring e_x = 3 x / 2$."
    assert verdicts(text)[-1] != "proved"


def test_a_figure_just_past_its_rounding_is_approximate(claims):
    (claim,) = claims("$1958.48 + 7452.57 = 9411.01$")
    assert (claim.verdict, claim.error) == ("approximate", pytest.approx(0.04 / 9411.05))


def test_a_given_that_is_repeated_stays_a_given(verdicts):
    text = "You are given:\n\n1. $p_{50} = p_{51}$\n\nSince $p_{50} = p_{51}$, $SQUARE$."
    found = verdicts(text.replace("SQUARE", "{}_2p_{50} = (p_{50})^2"))
    assert found == ["definition", "definition", "computed"]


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


CONVENTIONS = {
    "an interpolation states its assumption": r"""
        Take $l_{x+t} = (1-t) l_x + t \, l_{x+1}$. Then ${}_tq_x = t <<q_x|||p_x>>$.
        """,
    "a supposed rate states its assumption": r"""
        Assume ${}_sq_x = s q_x$. Then $\mu_{x+s} = q_x / (1 <<-|||+>> s q_x)$.
        """,
    "the years lived state their assumption": r"""
        Here $L_x = (l_x + l_{x+1})/2$, so $q_x = 2 m_x / (2 <<+|||->> m_x)$.
        """,
    "an assumption in another script": r"在死亡均匀分布假设下，${}_tp_x = 1 <<-|||+>> t q_x$。",
    "a distribution states its law": r"""
        Let $T \sim \text{Exp}(\mu)$. Then $\bar A_x = \mu / (\mu <<+|||->> \delta)$.
        """,
    "the constant force of a year": r"""
        With a constant force between integer ages, ${}_sp_x = e^{<<-|||>>\mu^*_x s}$.
        """,
    "each cause uniform in its own table": r"""
        If each of two decrements is uniform in its single table,
        $q_x^{(1)} = q_x'^{(1)} (1 <<-|||+>> q_x'^{(2)} / 2)$.
        """,
    "a lifetime in whole years": r"$P(T_x = t) = {}_tp_x <<-|||+>> {}_{t+1}p_x$",
    "a lifetime from birth": r"$q_x = 1 <<-|||+>> P(T > x+1 \mid T > x)$",
    "deaths paid at mid-year": r"$C_x = (l_x <<-|||+>> l_{x+1}) v^{x+\frac12}$",
    "a last age": r"$\ddot a_x = \sum_{k=<<0|||1>>}^{110-x} v^k {}_kp_x$",
    "a radix in the text": r"With $l_0 = 1$ we have $d_x = {}_xp_0 <<-|||+>> {}_{x+1}p_0$.",
    "a radix in the formula": r"$l_x = 100000 \, (1 <<-|||+>> {}_xq_0)$",
    "the year of death": r"Define $K = \lceil T \rceil$. Then $A_x = E[v^{<<K|||K+1>>}]$.",
    "the fraction of the last year": r"""
        Under UDD write $T_x = K_x + R_x$. Then $E[T_x] = E[K_x] <<+|||->> E[R_x]$.
        """,
    "an expectation with no ring": r"""
        $e_x = T_x / l_x$, so $e_x = \int_0^\infty <<|||t>> {}_tp_x dt$.
        """,
    "a capital P for survival": r"${}_tP_x = 1 <<-|||+>> {}_tq_x$",
    "a loss with two marks": r"""
        $L_0^n = v^{K_x+1} - P \ddot a_{\overline{K_x+1}|}$
        has $E[L_0^n] = A_x <<-|||+>> P \ddot a_x$.
        """,
    "an equation between defined names": r"""
        $\alpha = v q_x$ and $\beta = P_{x+1}$ give $\alpha + \beta a_x = A_x$.
        So $A_{x+t} <<-|||+>> \beta \ddot a_{x+t} = {}_{t-1}V_{x+1}$.
        """,
    "a derivative at a point": r"Let $g(t) = v^t {}_tp_x$. Then $g'(0) = -\delta <<-|||+>> \mu_x$.",
    "an increment": r"${}_{\Delta t}p_x \approx 1 <<-|||+>> \mu_x \Delta t$",
    "a select cover from its table": r"""
        The select period is one year, $i = 0.05$, $l_{[60]} = 9000$, $l_{61} = 8900$ and
        $l_{62} = 8700$. Hence $\ddot a_{[60]:\overline{3}|} = 1 + <<89|||98>> v/90 + 87 v^2/90$.
        """,
    # 1 - 0.03 = 0.97
    "an empty sum among the data": r"""
        Take $q_x = 0.03$. Hence $\sum_{h=1}^{0} {}_hp_x + p_x = <<0.97|||0.79>>$.
        """,
    # The normal table gives 0.8907 at 1.23.
    "a normal table": r"$\Phi(1.2345) = <<0.8907|||0.8097>>$",
    "a logarithm with a base": r"$\log_{10} 2 = <<0.30103|||0.31003>>$",
    # 1 + 0.72 / 1.04 + 0.39 / 1.04^2 = 2.0529
    "a table that ends": r"""
        Take $i = 4\%$, $l_{90} = 100$, $l_{91} = 72$, $l_{92} = 39$ and $l_{93} = 0$.
        Hence $\ddot a_{90} = <<2.0529|||2.0259>>$.
        """,
}


@pytest.mark.parametrize("text", CONVENTIONS.values(), ids=CONVENTIONS)
def test_a_convention_settles_its_claim_and_hides_no_slip(claims, text):
    *before, last = claims(SLIP.sub(r"\1", text))
    assert last.verdict in ("proved", "computed"), last.reason
    assert {each.alarm for each in before} <= {"none"}
    assert claims(SLIP.sub(r"\2", text))[-1].alarm != "none"


@pytest.mark.parametrize(
    "excuse, claim",
    [
        ("If nobody dies,", r"\ddot a_{x:\overline{n}|} = \ddot a_x - v^n \ddot a_{x+n}"),
        ("One might guess", r"A_{xy} = A_x A_y"),
        ("Find the age at which", r"A_x = \ddot a_x - a_{x+1}"),
        ("In this population, the death rate is", r"M_x = D_x / N_x"),
        ("It is a mistake to write", r"{}_{t+u}q_x = {}_tq_x \, {}_uq_{x+t}"),
        ("En general no se cumple que", r"\ddot a_{xy} = \ddot a_x \ddot a_y"),
        ("For the second moment, replace", r"v = v^2"),
        ("Under simple interest,", r"v^n = 1/(1 + i n)"),
        ("For positively dependent lives,", r"{}_tp_{xy} > {}_tp_x \, {}_tp_y"),
    ],
)
def test_words_withhold_an_alarm(claims, excuse, claim):
    assert claims(f"We have ${claim}$.")[-1].alarm == "refuted"
    assert claims(f"{excuse} ${claim}$.")[-1].alarm != "refuted"


@pytest.mark.parametrize(
    "claim",
    [
        r"q_{[x]} < q_x",
        r"{}_tV_x = \ddot a_{x+t}",
        r"\delta = i - i^2/2 + i^3/3",
        r"\bar A_x = (1 + i/2) A_x",
        r"{}_{t+1/2}V_x = ({}_tV_x + P_x + {}_{t+1}V_x)/2",
        r"q_x = 1000 d_x / l_x",
        r"q_{x+1} = 2 q_x",
        r"\log 2 = 0.30103",
        r"1000 \times 1.05 = 1050 + 200 = 1250",
        r"5000 / 1.04^3 = 4400",
        r"{}_{t-1/1}q_x = d_{x+t-1}/l_x",
        r"i^{(m)} = \delta",
        r"{}_{m|}\ddot a_x = \ddot a_x",
        r"e_x = \sum_{k=1}^\infty {}_kp_x + 0.5",
        r"l_{x+m} = l_x / 2",
        r"-\mu(y) dy = d \ln s(y)",
        r"\Pr(\lfloor T_x \rfloor = k) = {}_kp_x \, q_{x+k}",
    ],
)
def test_what_authors_mean_so_raises_no_alarm(claim):
    assert moivre.check(text=f"${claim}$").alarms == []


def test_an_assumption_just_after_a_formula_is_said_of_it(verdicts):
    assert verdicts(r"$\bar A_x = i A_x / \delta$ under UDD, $d = i v$") == ["proved"] * 2


@pytest.mark.parametrize(
    "claim",
    [
        r"P_x = M_x / D_x",
        r"(IA)_{x:\overline{n}|} = (R_x - R_{x+n} - n M_{x+n}) / D_x",
        r"P_x = M_x / N_{x-1}",
        r"\mathrm{Var}(v^{K_x+1}) = A_x^2 - (A_x)^2",
        r"\mathrm{Var}(v^{K_x+1}) = A_x^{(2)} - A_x^2",
        r"\ddot a_x^{(m)} = \sum_{k=0}^\infty v^{k/m} {}_{k/m}p_x",
        r"D_{xy} = D_x l_y",
        r"L_{85} = l_{85} / m_{85}",
    ],
)
def test_what_some_books_write_so_is_only_suspect(claims, claim):
    assert claims(f"${claim}$")[0].alarm == "suspect"


def test_a_text_that_follows_the_usual_school_is_held_to_it(claims):
    slip = "$P_x = M_x / N_{x-1}$"
    assert claims(rf"$\ddot a_x = N_x / D_x$ and {slip}")[-1].alarm == "refuted"
    old = [slip, r"$\ddot a_x = N_{x-1} / D_x$", "${}_{n|}a_x = N_{x+n} / D_x$"]
    assert [each.alarm for each in claims("\n\n".join(old))] == ["none"] * 3


@pytest.mark.parametrize(
    "claim", [r"1000 \times 1.05 = 1060 + 200 = 1260", r"5000 / 1.04^3 = 4500", r"a_x = A_x"]
)
def test_the_twins_of_what_authors_mean_so_are_refuted(claims, claim):
    assert claims(f"${claim}$")[0].alarm == "refuted"


def test_the_density_of_a_law_is_checked(verdicts):
    text = "Let $S_0(x) = 1 - x^2/10000$. Then $f(x) = x/5000$."
    assert verdicts(text)[-1] == "proved"
    assert verdicts(text.replace("5000", "500"))[-1] == "definition"


def test_words_for_completed_years_keep_the_usual_lifetime(verdicts):
    text = r"The integer part is $K_x = \lceil T_x \rceil$. Then $e_x = E[K_x]$."
    assert verdicts(text)[-1] == "proved"


def test_three_formulas_that_need_one_assumption_are_its_custom(claims):
    lines = [r"$\bar A_x = i A_x / \delta$", r"${}_tp_x \mu_{x+t} = q_x$", r"${}_tq_x = t q_x$"]
    assert [each.alarm for each in claims("\n\n".join(lines[:2]))] == ["suspect"] * 2
    assert [each.alarm for each in claims("\n\n".join(lines))] == ["none"] * 3


def test_a_list_is_supposed_to_its_end_and_a_consequence_is_not(verdicts):
    assert verdicts("Given $A_x = 2 A_y$, $a_x = 3 a_y$ and $e_x = 4 e_y$.") == ["definition"] * 3
    assert verdicts(r"If $n = 3$, $A_x = 1 - i \ddot a_x$ and $v = 1 + d$.")[1:] == ["refuted"] * 2


def test_the_choices_of_a_question_are_not_asserted(claims):
    choices = "\n\n(A) $A_x = 1 - d \\ddot a_x$\n\n(B) $A_x = 1 + d \\ddot a_x$"
    assert claims(f"Which of these is correct?{choices}")[-1].alarm == "none"
    assert claims(f"Here is a pair, which is true at any age.{choices}")[-1].alarm == "refuted"


def test_endless_payments_a_year_are_a_limit_and_no_fault(claims):
    text = r"If $m = \infty$ then $\ddot a_x^{(m)} = \bar a_x$. Now $\ddot a_x^{(m)} = 12 a_x$."
    _, limit, other = claims(text)
    assert (limit.verdict, limit.internal_error, other.internal_error) == (
        "undecided",
        False,
        False,
    )


def test_a_text_that_has_k_means_its_t_continuous(verdicts):
    claim = r"$A_x = E[v^{T+1}]$ and $\ddot a_x = (1 - E[v^{T+1}])/d$"
    assert verdicts(claim) == ["proved"] * 2
    assert "proved" not in verdicts(f"$e_x = E[K]$, {claim}")[1:]

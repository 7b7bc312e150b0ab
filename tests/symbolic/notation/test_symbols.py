"""Every symbol, in each way that authors spell it."""

import pytest
import sympy
from sympy import Function, Lambda, Rational, oo

import moivre.symbolic as m
from moivre.symbolic.notation import read, read_chain

h, i, j, k, n, p, r, s, t, u, x, y, z, theta = sympy.symbols("h i j k n p r s t u x y z theta")
M = sympy.Symbol("m")
ARREARS, FLOW = m.Immediate(), m.Continuous()
DOUBLED = (1 + i) ** 2 - 1

SPELLINGS = [
    (
        m.Annuity(x, n),
        r"\ddot a_{x:\angl{n}} ; \ddot{a}_{x:\angln} ; \ddot a_{x:\overline{n}|} ; ä_{x:n|}"
        r" ; \ddot a_{x:\enclose{actuarial}{n}} ; \ddot a_{x:\overline{n|}} ; \ax**{\endowxn}"
        r" ; \ddot a_{x:\lcroof{n}} ; \ddot a_{x:\left.{\overline{\,n\,}}\!\right|} ; ä_(x:n|)"
        r" ; \ddot a_{x:\overline{n}} ; \anndue{x}{n} ; a(x;0;n) ; \ddot a_{x:n\rceil}"
        r" ; \ddot a_{x\angl n} ; {\ddot a}_{x:\bar{n}\mid} ; {}_{|n}\ddot a_x ; ä_{x:n⌉}"
        r" ; \actsymb{\ddot a}{x:\angln} ; \textcolor{red}{\ddot a}_{x{\color{blue}:\angln}}",
    ),
    (m.CertainAnnuity(n, ARREARS), r"a_\angl{n} ; a_\overline{n}| ; a_{n|} ; \ax{\angln}"),
    (m.CertainAnnuity(n + 1), r"\ddot a_{\overline{n+1|}} ; ä_{n+1|} ; af(0;n+1;i)"),
    (m.CertainAnnuity(oo, ARREARS), r"a_{\angl{\infty}}"),
    (m.CertainAnnuity(n, deferment=h), r"{}_{h|}\ddot a_{\angln} ; af(h;n;i)"),
    (
        m.CertainAnnuity(n, ARREARS, rate=j),
        r"a_{\angl{n} j} ; a_{\overline{n}|j} ; a_{n|j} ; a_{\angln @j} ; a_{\angln}@j",
    ),
    (m.CertainAnnuity(10, ARREARS, rate=Rational(1, 20)), r"a_{\angl{10} 5\%} ; a_{10|0.05}"),
    (m.CertainAccumulation(n), r"\ddot s_{\angln} ; \sx**{\angln} ; sf(0;n;i) ; s̈_{n|}"),
    (m.Accumulation(x, n), r"\ddot s_{x:\angln} ; s(x;n;1) ; S(x;n;1)"),
    (
        m.Survival(x, t),
        r"\px[t]{x} ; {}_tp_x ; {_tp_x} ; ~_tp_x ; _tp_x ; {_t}p_x ; \prescript{}{t}{p}_x ; ₜpₓ"
        r" ; \actsymb[t]{p}{x} ; p(x;t) ; S_x(t) ; S_{T_x}(t) ; \,_{t}p_{x}",
    ),
    (m.Survival(0, x), r"S_0(x) ; s(x) ; S_X(x) ; {}_xp_0"),
    (m.Death(x, t), r"{}_tq_x ; F_x(t) ; q(x;0;t) ; F_T(t)"),
    (m.Death(x, t, u), r"{}_{u|t}q_x ; {}_{u \mid t}q_x ; \qx[u|t]{x} ; q(x;u;t)"),
    (m.Death(x, 1, k), r"{}_{k|}q_x ; {}_k|q_x ; {}_k/q_x"),
    (m.Survival(x, t) * m.ForceOfMortality(x + t), r"f_x(t) ; _tp_x\mu_x(t) ; {}_tp_x μ_{x+t}"),
    (m.Survivors(x + 1), r"l_{x+1} ; \ell_{x+1} ; \lx{x+1} ; l(x+1) ; l_(x+1) ; lₓ₊₁ ; 1_{x+1}"),
    (m.SurvivorSlope(x), r"l'_x ; l_x' ; l'(x) ; l^{\prime}_x"),
    (m.Deaths(x), r"d_x ; d(x) ; \dx{x}"),
    (m.Deaths(x, n, h), r"d(x;h;n) ; {}_{h|n}d_x"),
    (m.Deaths(x) / m.Survivors(x + 1), r"ib(x;0;1)"),
    (m.Deaths(x) / m.YearsLived(x), r"m_x ; d_x/L_x"),
    (m.YearsLived(x, oo) / m.Survivors(x), r"T_x/l_x ; {}_\infty L_x/l_x"),
    (m.ForceOfMortality(x), r"\mu_x ; \mu(x) ; mu_x ; µ_x"),
    (m.ForceOfMortality(m.Joint(x, y), t), r"\mu_{xy}(t)"),
    (m.CurtateExpectation(x, n), r"e_{x:\angln}"),
    (
        m.CompleteExpectation(x),
        r"\mathring{e}_x ; \stackrel{\circ}{e}_x ; \overset{\circ}{e}_x ; \eringx{x} ; e̊_x"
        r" ; e^\circ_x ; e^0_x ; \overset{o}{e_x}",
    ),
    (
        m.Insurance(x, n),
        r"A^1_{x:\angln} ; A_{\stackrel{1}{x}:\angln} ; A_{\overset1x:\angln} ; A¹_{x:n|}"
        r" ; A_{\nthtop{1}{x}:\angln} ; A_{\itop{x}:\angln} ; \Ax{\termxn} ; A_{\term{x}{n}}"
        r" ; \termins{x}{n} ; \lcterm{A}{x}{n} ; /_n A_x ; /n A_x ; {}_nA_x ; A(x;0;n)"
        r" ; A_{x^1:\angln}"
        r" ; A^{\,1}_{x:\angln} ; A_{\stackrel{1}{x}:n}",
    ),
    (m.Insurance(x, n, h), r"{}_{h|n}A_x ; \Ax[h|]{\termxn} ; A(x;h;n)"),
    (m.Insurance(x, m.OMEGA - x), r"A(x;0;w-x) ; A^1_{x:\overline{\omega-x}|} ; A^1_{x:ω-x|}"),
    (m.Endowment(x, n), r"A_{x:\angln} ; A_{x:\overline{n}\,|} ; A_{\overline{x:n}|}"),
    (
        m.PureEndowment(x, n),
        r"{}_nE_x ; \Ex[n]{x} ; A_{x:\stackrel{1}{\overline{n}|}} ; \Ax{\pureendowxn} ; E(x;n)"
        r" ; \pureend{x}{n} ; A_{x:\nthtop{1}{\angln}} ; {\prescript{}{n}E_{x}}",
    ),
    (1 / m.PureEndowment(x, n), r"E^{-1}(x;n) ; E⁻¹(x;n) ; E(x;n)^-1"),
    (m.Insurance(x, timing=FLOW), r"\bar A_x ; \overline{A}_x ; \Ax*{x} ; Ā_x ; \bar{A_x}"),
    (m.Annuity(x, timing=FLOW), r"\bar a_x ; \ax*{x} ; \ddot a^{(\infty)}_x"),
    (
        m.Annuity(x, timing=m.Due(M)),
        r"\ddot a^{(m)}_x ; \ddot a_x^{\left(m\right)} ; \ax**{x}[(m)] ; ä_x^(m) ; a(x;0;oo;m)",
    ),
    (
        m.Insurance(x, n, timing=m.Immediate(M)),
        r"A^{1,(m)}_{x:\angln} ; A^{(m)1}_{x:\angln} ; A^{1~(m)}_{x:\angln} ; A(x;0;n;m)",
    ),
    (m.Insurance(x, rate=DOUBLED), r"{}^2A_x ; {^2A_x} ; {^2}A_x ; \Ax[][2]{x} ; ²A_x ; A_x@{2δ}"),
    (m.Insurance(x) ** 2, r"A_x^2 ; (A_x)^2 ; \Ax{x}^2 ; {A_x}^2 ; A_x**2 ; A_x²"),
    (m.Insurance(x, n) ** 2, r"{A^1_{x:\angln}}^2 ; \Ax{\termxn}^2"),
    (m.Insurance(x, deferment=u, rate=DOUBLED), r"{^2_{u|}}A_x ; \Ax[u|][2]{x}"),
    (m.Annuity(x, rate=j), r"\ddot a_x^{@ j} ; \ddot a_x@j ; ä_{x@j} ; \ddot a_x^j"),
    (m.Insurance(x, benefit=m.Increasing()), r"(IA)_x ; \IA_x ; \twoletsymb{I}{A}_x ; IA_x"),
    (m.Annuity(x, n, benefit=m.Decreasing()), r"(D\ddot a)_{x:\angln} ; aD(x;0;n) ; \Da**_{x:n|}"),
    (m.Annuity(x, n, h, benefit=m.Increasing()), r"aI(x;h;n) ; al(x;h;n) ; _{h|}(Iä)_{x:n|}"),
    (
        m.Insurance(x, timing=FLOW, benefit=m.Increasing(oo)),
        r"(\bar I\bar A)_x ; (\overline{IA})_x ; \IbA*_x",
    ),
    (m.Insurance(x, timing=FLOW, benefit=m.Increasing(M)), r"(I^{(m)}\bar A)_x ; \ImA*_{x}"),
    (m.Annuity(x, n, h, benefit=m.Arithmetic(r)), r"a_v(x;h;n;r) ; av(x;h;n;r)"),
    (m.Insurance(x, n, h, benefit=m.Arithmetic(-1 / n)), r"A_v(x;h;n;r = -1/n)"),
    (m.Annuity(x, n, h, benefit=m.Geometric(r)), r"a_{vg}(x;h;n;r) ; \text{avg}(x;h;n;r)"),
    (m.Insurance(x, benefit=m.Geometric(theta)), r"A^*_x ; A_x^{\ast} ; (VA)_x ; (V_\theta A)_x"),
    (
        m.Insurance(x, n, benefit=m.Schedule(Lambda(t, Function("f")(t)))),
        r"{}_n(vA)_x ; (B_{t \mapsto f(t)}A)^1_{x:\angln}",
    ),
    (m.Death(m.SelectLife(x, 1)), r"q_{[x]+1} ; \qx{[x]+1}"),
    (m.Survival(m.SelectLife(x), t), r"\px[t]{[x]} ; _tp_[x]"),
    (m.Annuity(m.Joint(x, y)), r"\ddot a_{xy} ; \ddot a_{x:y} ; ä_xy ; \ddot a_{x,y}"),
    (m.Annuity(m.Joint(x + t, y + t), n), r"\ddot a_{x+t:y+t:\angln}"),
    (m.Annuity(m.Joint(m.Joint(x, y), z)), r"\ddot a_{xyz} ; \ddot a_{x:y:z}"),
    (m.Annuity(m.LastSurvivor(x, y)), r"\ddot a_{\overline{xy}} ; \ax**{\joint{xy}} ; ä_{x̅y̅}"),
    (m.Annuity(m.Joint(m.LastSurvivor(x, y), z)), r"\ddot a_{\overline{xy}z}"),
    (m.Annuity(m.Reversionary(x, y)), r"\ddot a_{x|y} ; \ddot a_{x \mid y}"),
    (m.Annuity(m.Reversionary(m.LastSurvivor(x, y), z)), r"\ddot a_{\overline{xy}|z}"),
    (m.Insurance(m.Contingent(x, y)), r"A_{\nthtop{1}{x}y} ; A^1_{xy} ; A_{x¹y}"),
    (m.Death(m.Contingent(y, x, 2), n), r"{}_nq_{x\overset{2}{y}}"),
    (m.Insurance(m.Joint(x, y), n), r"A_{\overset{1}{(xy)}:\angln}"),
    (
        m.Annuity(m.Guaranteed(x, n)),
        r"\ddot a_{\overline{x:\overline{n}|}} ; \ax**{\joint{\endowxn}}",
    ),
    (m.Premium.of(m.Endowment(x, n)), r"P_{x:\angln} ; P(A_{x:\angln}) ; \Px{\endowxn}"),
    (m.Premium(m.Insurance(30), 7), r"{}_7P_{30}"),
    (m.Premium.of(m.Insurance(x, n)), r"P^1_{x:\angln}"),
    (m.Premium.of(m.Annuity(x, deferment=n)), r"P({}_{n|}\ddot a_x)"),
    (
        m.Premium(m.Insurance(x, timing=FLOW), timing=FLOW),
        r"\bar P(\bar A_x) ; \premium*{\Ax*{x}} ; \actsymb[][][\bar P]{\bar A}{x}",
    ),
    (
        m.Reserve(m.Premium(m.Insurance(x)), t),
        r"{}_tV_x ; \Vx[t]{x} ; {}_tV(A_x) ; \reserve[t]{A_x}",
    ),
    (m.Reserve(m.Premium(m.Insurance(x), h), k), r"{}_k^hV_x"),
    (m.LifeColumn(x, 0), r"N_x ; N(x) ; S^{(0)}_x"),
    (m.DeathColumn(x, p - 1), r"R^{(p-1)}_x"),
    (m.DeathColumn(x, 0, FLOW, theta), r"\bar M^*_x"),
    (m.LifeColumn(m.Joint(x, x), growth=theta), r"D^*_{x:x}"),
    (m.DeathColumn(x, 0) - m.DeathColumn(x + n, 0), r"M_{x:\overline{n}} ; M_x : \overline{n}"),
    (
        m.DeathColumn(x, 1) - m.DeathColumn(x + n, 1) - n * m.DeathColumn(x + n, 0),
        r"R_{x:\overline{n}}",
    ),
    (
        sympy.Sum(sympy.binomial(p + s, p) * m.DeathColumn(x + s), (s, 0, n - 1)),
        r"R^{(p)}_{x:\angln}",
    ),
    (m.Annuity(x, timing=m.Due(12)), r"\ddot a_x^{(12)} ; a(x;0;oo;12)"),
    (m.Insurance(x, n, benefit=m.Increasing()), r"\IA{\termxn} ; \left(IA\right)^1_{x:\angln}"),
    (
        m.Insurance(x, n),
        r"A_{{}^1x:\angln} ; A_{_{x}^{1}:\angln} ; A_{\substack{1\\x}:\angln}"
        " ; A^1_x:n|",
    ),
    (m.Annuity(x, deferment=n), r"{}_{n/}\ddot a_x ; \sideset{_{n|}}{_x}{\ddot a}"),
    (m.Lifetime(m.LastSurvivor(x, y)), r"T_{\overline{xy}} ; T(\overline{xy})"),
    (m.ForceOfMortality(x), r"-S_0'(x)/S_0(x) ; -s'(x)/s(x) ; f(x)/S(x)"),
    (
        m.Annuity(x),
        r"\stackon[.3ex]{a}{\textcolor{red}{\kern-.1ex.\kern-.2ex.}}_x ; \overset{..}a_x",
    ),
    (m.NominalRate(k), r"i^{(k)} ; i^(k) ; j(k)"),
    (m.DiscountRate(k), r"d^{(k)} ; f(k) ; k d(k)"),
    (m.Alpha(M) - m.Beta(M), r"\alpha(m) - \beta(m) ; α(m) − w(m) ; alpha(m)-beta(m)"),
    (m.DiscountFactor(j) ** n, r"v_j^n ; v^n_j ; v_{@j}^n"),
    (m.DiscountRate(1, j) * m.ForceOfInterest(j), r"d_j \delta_j"),
    (m.Lifetime(x) - m.CurtateLifetime(x, M), r"T_x - K_x^{(m)} ; T - K^{(m)}"),
    (m.Accumulation(x, n, 2, m.Due(M)), r"Accumulation(Life(x), n, 2, Due(m), Level(), i)"),
]


@pytest.mark.parametrize(
    ("spelling", "symbol"),
    [(spelling, symbol) for symbol, spellings in SPELLINGS for spelling in spellings.split(" ; ")],
)
def test_spelling(spelling, symbol):
    assert read(spelling) == symbol


@pytest.mark.parametrize(
    ("text", "product"),
    [
        (r"v^t ~ _tp_x", m.v**t * m.Survival(x, t)),
        (r"v^t_tp_x", m.v**t * m.Survival(x, t)),
        (r"v^{k+1} {}_k |q_x", m.v ** (k + 1) * m.Death(x, 1, k)),
        (r"q_x _tp_y", m.Death(x) * m.Survival(y, t)),
        (r"2_nE_x", 2 * m.PureEndowment(x, n)),
        (r"(1+i)^{-n}_np_x", (1 + i) ** -n * m.Survival(x, n)),
        (r"(IA)_xp_x", m.Insurance(x, benefit=m.Increasing()) * m.Survival(x)),
        (r"\mu _{x}p_{x}", m.ForceOfMortality(x) * m.Survival(x)),
        (r"v^n_j p_x", m.DiscountFactor(j) ** n * m.Survival(x)),
        (r"a_x /_nE_x", m.Annuity(x, timing=ARREARS) / m.PureEndowment(x, n)),
        (r"d(1+i)", m.d * (1 + i)),
        (r"d(\omega - x)", m.d * (m.OMEGA - x)),
        (r"d(\ddot a_x - 1)", m.d * (m.Annuity(x) - 1)),
        (r"d(I\ddot a)_x", m.d * m.Annuity(x, benefit=m.Increasing())),
        (r"\mu_x(\omega - x)", m.ForceOfMortality(x) * (m.OMEGA - x)),
        (r"\mu_{x+t}(1-t)", m.ForceOfMortality(x + t) * (1 - t)),
        (r"S_x(1+i)", m.LifeColumn(x, 1) * (1 + i)),
        (r"\px{x}[1 + e_x]", m.Survival(x) * (1 + m.CurtateExpectation(x))),
        (r"vA(x;h;n)", m.v * m.Insurance(x, n, h)),
        (r"daI(x;h;n)", m.d * m.Annuity(x, n, h, benefit=m.Increasing())),
    ],
)
def test_neighbours_keep_their_own_indices_and_brackets(text, product):
    assert read(text) == product


NEIGHBOURS = [
    r"2",
    r"d",
    r"v",
    r"k",
    r"\delta",
    r"v^{t}",
    r"(1+i)",
    r"(1+i)^{n}",
    r"e^{-\delta t}",
    r"\frac{i}{\delta}",
    r"q_{x}",
    r"d^{(m)}",
    r"\alpha(m)",
    r"P_{x}",
    r"\mu_{x+t}",
    r"(IA)_{x}",
    r"\ddot{a}_{x}^{(m)}",
    r"\px[t]{x}",
    r"{}_{t}p_{x}",
    r"~_{t}p_{x}",
    r"{_{t}p_{x}}",
    r"{^{2}A_{x}}",
    r"\Ax[][2]{x}",
    r"\left(1 - A_x\right)",
    r"{_{u|}\ddot{a}_{x}}",
    r"~^{2}\bar{A}_{x}",
    r"{}_{t}\bar{V}(\bar{A}_{x})",
    r"~_{u|}(IA)_{x}",
    r"A_{x:\overline{n}|}^{1}",
    r"\stackrel{\circ}{e}_{x}",
    r"{}_{u|}^{2}A_{x}",
    r"\ax**{x}",
]


@pytest.mark.parametrize("first", NEIGHBOURS)
def test_any_two_factors_side_by_side_are_their_product(first):
    for second in NEIGHBOURS[1:]:
        for space in (" ", r" \, "):
            text = first + space + second
            (member,) = read_chain(text).members
            assert (member.value, member.doubts) == (read(first) * read(second), ()), text

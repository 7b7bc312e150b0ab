import shutil
import subprocess
from xml.etree import ElementTree

import pytest
import sympy
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from sympy import Add, Mul, Pow, Rational

from moivre import symbolic as s
from moivre.symbolic.notation.writing import write, write_chain
from moivre.symbolic.notation.writing.lines import breakable

x, y, n, m, h, t, r, j, p = sympy.symbols("x y n m h t r j p")
i, v, d = s.RATE, s.v, s.d
ANGLE = r"\overline{n}|"
HOSTILE = r"</math><script>alert(1)</script> \href{u}{w} $%&#_^~ \input{x} 险" + "\x1b[2J"


@pytest.mark.parametrize(
    ("symbol", "latex", "text"),
    [
        (s.Annuity(x, n, h), rf"{{}}_{{h|}}\ddot{{a}}_{{x:{ANGLE}}}", "_{h|}ä_{x:n|}"),
        (s.Annuity(x, timing=s.Immediate(m)), "a_{x}^{(m)}", "a_x^(m)"),
        (s.Insurance(x, n), f"A_{{x:{ANGLE}}}^{{1}}", "A¹_{x:n|}"),
        (s.Endowment(x, n), f"A_{{x:{ANGLE}}}", "A_{x:n|}"),
        (s.Insurance(x, timing=s.Continuous()), r"\bar{A}_{x}", "Ā_x"),
        (s.Insurance(x, rate=s.rate_at_force_times(2)), "{}^{2}A_{x}", "²A_x"),
        (s.Insurance(x, rate=j), "A_{x@j}", "A_{x@j}"),
        (s.Insurance(x, benefit=s.Increasing()), "(IA)_{x}", "(IA)_x"),
        (s.Death(s.SelectLife(x, 1), n, h), "{}_{h|n}q_{[x]+1}", "_{h|n}q_{[x]+1}"),
        (s.Survival(s.Joint(x, y), t), "{}_{t}p_{xy}", "ₜp_{xy}"),
        (s.Death(s.Contingent(x, y)), r"q_{\overset{1}{x}y}", "q_{x¹y}"),
        (s.CompleteExpectation(x), r"\mathring{e}_{x}", "e̊_x"),
        (s.Reserve(s.Premium(s.Insurance(x)), t), "{}_{t}V_{x}", "ₜV_x"),
        (s.Premium(s.Insurance(x), h), "{}_{h}P_{x}", "ₕP_x"),
        (s.DeathColumn(x, p), "R_{x}^{(p)}", "R_x^(p)"),
        (s.Whole(n), r"n \in \mathbb{Z}", "n is whole"),
        (sympy.Function("{}_{#}V")(t + 1), "{}_{t+1}V", "ₜ₊₁V"),
        (sympy.Symbol(r"\bar{Z}"), r"\bar{Z}", "Z̄"),
    ],
)
def test_international_spellings(symbol, latex, text):
    assert (write(symbol), write(symbol, "text")) == (latex, text)


@pytest.mark.parametrize(
    ("symbol", "text"),
    [
        (s.Annuity(x, n, h), "a(x;h;n)"),
        (s.Insurance(x, n, h, s.Immediate(m)), "A(x;h;n;m)"),
        (s.Annuity(x, n, benefit=s.Geometric(r)), "avg(x;0;n;r)"),
        (s.Death(x, n, h), "q(x;h;n)"),
        (s.Survivors(x + 1) / s.PureEndowment(x, n), "l(x+1)·E⁻¹(x;n)"),
        (s.CertainAnnuity(n), "af(0;n;i)"),
        (s.Annuity(s.Joint(x, y)), "ä_{xy}"),
    ],
)
def test_semicolon_spellings_fall_back_on_the_international(symbol, text):
    assert write(symbol, "text", "semicolon") == text


@pytest.mark.parametrize(
    ("expression", "text"),
    [
        (-d * s.Annuity(x) + 1, "1 - d·ä_x"),
        (n + x, "x + n"),
        (i + 1, "1 + i"),
        (-1 + n, "n - 1"),
        (-1 - x + s.OMEGA, "ω - x - 1"),
        (s.Insurance(x + 1) * s.Survival(x) * v + s.Death(x) * v, "v·q_x + v·p_x·A_{x+1}"),
        (s.Insurance(x) * i / s.delta, "(i/δ)·A_x"),
        ((m - 1) / (2 * m), "(m - 1)/(2m)"),
        (s.Insurance(x) ** 2, "(A_x)²"),
        (Rational(1, 25) * n - Rational(1, 3), "0.04·n - 1/3"),
        (sympy.Sum(v**t, (t, 0, n - 1)) ** 2, "(Σ_{t=0}^{n-1} v^t)²"),
    ],
)
def test_evaluated_expressions_come_in_the_customary_order(expression, text):
    assert write(expression, "text") == text


def test_unevaluated_expressions_keep_their_order_and_brackets():
    inner = Add(n, Mul(-1, x, evaluate=False), evaluate=False)
    quotient = Mul(v, n, Pow(v, -1, evaluate=False), evaluate=False)
    written = Add(quotient, Mul(-1, inner, evaluate=False), 1, evaluate=False)
    assert write(written, "text") == "v·n/v - (n - x) + 1"


def test_an_order_that_is_also_sympys_is_kept_on_request():
    assert write(Add(n, x, evaluate=False), "text", keep_order=True) == "n + x"


def test_a_dummy_never_takes_the_letter_of_another_variable():
    dummy = sympy.Dummy("t")
    assert write(sympy.Sum(v ** (dummy * t), (dummy, 0, n)), "text").startswith("Σ_{k=0}^n")


def test_a_row_of_a_derivation_opens_with_its_sign():
    assert write_chain([1 - v], ["="]) == "= 1 - v"


@pytest.mark.parametrize("options", [{"to": "pdf"}, {"notation": "french"}])
def test_unknown_options_are_named(options):
    with pytest.raises(ValueError, match="choose from"):
        write(x, **options)


def test_different_symbols_never_print_alike(any_symbol):
    seen = {}

    @settings(max_examples=300, suppress_health_check=list(HealthCheck))
    @given(any_symbol)
    def check(symbol):
        assert seen.setdefault(str(symbol), symbol) == symbol

    check()


@settings(max_examples=60, suppress_health_check=list(HealthCheck))
@given(st.data())
def test_mathml_is_core_and_leaves_no_macro(any_expression, data):
    mathml = write(data.draw(any_expression), "mathml")
    shown = "".join(ElementTree.fromstring(mathml).itertext())
    assert "menclose" not in mathml
    assert not set(shown) & set("\\&#_")
    assert "".join(ElementTree.fromstring(f"<p>{breakable(mathml)}</p>").itertext()) == shown


@pytest.mark.parametrize("name", [sympy.Symbol(HOSTILE), sympy.Function(HOSTILE)(t)])
def test_a_name_stays_text(name):
    assert "<script>alert(1)</script>" in "".join(
        ElementTree.fromstring(write(name, "mathml")).itertext()
    )
    assert r"\href" not in write(name)
    assert r"\input" not in write(name)
    assert "\x1b" not in write(name, "text")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_with_amsmath_and_amssymb(any_expression, tmp_path):
    formulas = [write(sympy.Symbol(HOSTILE))]

    @settings(max_examples=80, suppress_health_check=list(HealthCheck))
    @given(any_expression)
    def collect(expression):
        formulas.extend((write(expression), write(expression, notation="semicolon")))

    collect()
    body = "\n".join(rf"\[{formula}\]" for formula in formulas)
    (tmp_path / "all.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{amsmath,amssymb}}\begin{{document}}{body}"
        r"\end{document}"
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1500:]

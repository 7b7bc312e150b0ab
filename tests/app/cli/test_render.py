from xml.etree import ElementTree

import pytest


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["A(x;0;n)"], r"A_{x:\overline{n}|}^{1}"),
        ([r"\ax**{x:\angln}", "--notation", "semicolon"], "a(x;0;n)"),
        ([r"-d \ddot a_x + 1", "--to", "text"], "-d·ä_x + 1"),
        (["--to", "text", "q_x + p_x = n + 1 - n"], "q_x + p_x = n + 1 - n"),
        ([r"d = i v \approx i, \; i < 1", "--to", "text"], "d = i·v ≈ i,  i < 1"),
        ([r"{}_tq_x \overset{UDD}{=} t q_x", "--to", "text"], "ₜq_x =_{UDD} t·q_x"),
        ([r"b_{k+1} \sqrt{v} \bar Z"], r"b_{k+1} \, \sqrt{v} \, \bar{Z}"),
        ([r"\frac{l_x}{l_x} \cdot 0.5", "--to", "text"], "(l_x/l_x)·0.5"),
    ],
)
def test_render(run, arguments, expected):
    outcome = run("render", *arguments)
    assert (outcome.status, outcome.out) == (0, expected + "\n")


def test_mathml_is_one_element(run):
    math = ElementTree.fromstring(run("render", r"\ddot a_x = 1 + a_x", "--to", "mathml").out)
    assert math.tag == "{http://www.w3.org/1998/Math/MathML}math"


@pytest.mark.parametrize("arguments", [[r"A_x = \frac{1}"], [""], ["v", "--to", "pdf"]])
def test_bad_input(run, arguments):
    outcome = run("render", *arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err

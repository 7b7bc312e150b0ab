"""d(u + t) is deaths or a product, by the other ages of its statement."""

import pytest

import moivre


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("d(u+t) = l(u+t) - l(u+t+1)", "d(u+t) = l(u+t) - l(u+t+2)"),
        ("d(k+u) = l(u+k) - l(u+k+1)", "d(k+u) = l(u+k) + l(u+k+1)"),
        ("q(a) = 1 - l(a+1)/l(a)", "q(a) = l(a+1)/l(a)"),
        ("D(u+1) = v^{u+1} l(u+1)", "D(u+1) = v^u l(u+1)"),
        ("d(g+h)/l(g+h) = (1+i) A(g+h;0;1)", "d(g+h)/l(g+h) = A(g+h;0;1)"),
        (r"\mu(u+t) l(u+t) = -l'(u+t)", r"\mu(u+t) l(u+t) = l'(u+t)"),
        ("d(n-1) a(x;0;n) = (n-1) d a(x;0;n)", "d(n-1) a(x;0;n) = n d a(x;0;n)"),
        ("d(t-1) = t d - d", "d(t-1) = t d + d"),
        ("p(1-p) = p - p^2", "p(1-p) = p + p^2"),
    ],
)
def test_an_age_may_have_any_letter(true, false):
    assert [moivre.prove(claim).verdict for claim in (true, false)] == ["proved", "refuted"]


@pytest.mark.parametrize(
    "claim", ["q(u+t) = 1 - p(u+t)", r"\sum_{k=0}^{n-1} d(k+1) = l(1) - l(n+1)"]
)
def test_what_may_be_an_age_is_not_refuted_as_a_product(claim):
    result = moivre.prove(claim)
    assert result.verdict == "undecided"
    assert "read as a product" in result.reason

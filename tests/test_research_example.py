import runpy

import pytest
import sympy

from moivre.contracts import Basis


@pytest.fixture(scope="module")
def example(root):
    return runpy.run_path(str(root / "examples" / "research.py"))


def test_it_derives_proves_and_plots(example, tmp_path, capsys):
    example["main"](tmp_path / "reserve.svg")
    out = capsys.readouterr().out
    assert "single premium (proved)" in out
    assert "reserve (proved)" in out
    assert "theorems of its march: {'proved': 8}" in out
    assert out.endswith(": 0 negative reserves\n")
    assert "<svg" in (tmp_path / "reserve.svg").read_text()


def test_the_derived_premium_is_the_sum_of_the_cash_flows(example):
    formula = example["in_columns"]("premium", example["arch"](sympy.Symbol("n")).value())
    direct = sum((s + 1) * (30 - s) / 70 / 1.04 ** (s + 1) for s in range(30))
    assert Basis("de-moivre:100", 0.04).value(formula, x=30, n=30) == pytest.approx(direct)

"""A verdict, its certificate and its counted work depend on the claim alone."""

import json
import os
import random
import subprocess
import sys

import pytest
import sympy

import moivre
from moivre.proofs.formulas import verdicts
from moivre.proofs.kernel import forms
from moivre.proofs.repair import search
from moivre.symbolic import work

# Neighbours share terms, and meet them in different orders, at different ages and with other roots.
CLAIMS = [
    (r"A_x = 1 - d \ddot a_x", [], "proved"),
    (r"A_x = 1 - i \ddot a_x", [], "refuted"),
    (r"\ddot a_{x+7} = 1 + v p_{x+7} \ddot a_{x+8}", [], "proved"),
    (r"\ddot a_x = 1 + v p_x \ddot a_{x+1}", [], "proved"),
    (r"\ddot a_{35} = 1 + v p_{35} \ddot a_{36}", [], "proved"),
    (r"v^{t/2} v^{t/3} = v^{5t/6}", [], "proved"),
    (r"v^{t/(a-b)} v^{a/(a-b)} = v^{(t+b)/(a-b)} v", [], "proved"),
    (r"\frac{1}{b-a} + \frac{1}{a+b} = \frac{2b}{b^2-a^2}", [], "proved"),
    (r"\sum_{k=0}^{n-1} (1+r)^k v^k = \frac{1 - (1+r)^n v^n}{1 - (1+r) v}", [], "proved"),
    (r"\bar A_x = \frac{i}{\delta} A_x", ["udd"], "proved"),
    (r"\bar A_x = \frac{i}{\delta} A_x", [], "refuted"),
    (r"\mathrm{E}[v^{K_x+1}] = A_x", [], "proved"),
    (r"\min(K_x, n) + \max(K_x, n) = K_x + n", [], "proved"),
    (r"{}_tp_x = e^{-\mu t}", ["constant-force"], "proved"),
    (r"{}_{n}p_x = \frac{l_{x+n}}{l_{x+1}}", [], "refuted"),
]
SCRIPT = """
import json, sys, moivre
from moivre.symbolic import work
found = {}
for claim, assume, _ in json.load(sys.stdin):
    before, result = work._meter.spent, moivre.prove(claim, assume)
    spent, proof = work._meter.spent - before, result.certificate
    proof = proof and repr((proof.choices, proof.steps, proof.identities, proof.conditions))
    found[f"{claim} {assume}"] = result.verdict, result.to_json(), proof, spent
json.dump(found, sys.stdout)
"""


def run_in_order(seed):
    claims = random.Random(seed).sample(CLAIMS, len(CLAIMS))
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT],
        input=json.dumps(claims),
        env={**os.environ, "PYTHONHASHSEED": str(seed)},
        capture_output=True,
        text=True,
        check=True,
    )
    return json.loads(done.stdout)


def test_neither_the_order_of_claims_nor_the_hash_seed_matters():
    first = run_in_order(1)
    assert [first[f"{c} {assume}"][0] for c, assume, _ in CLAIMS] == [v for *_, v in CLAIMS]
    assert run_in_order(2) == first


def test_a_recalled_result_costs_what_it_first_did():
    calls = []
    costly = work.counted_cache(4)(lambda steps: calls.append(steps) or work.spend(steps))
    for _ in range(2):
        with work.allowance(10) as allowed:
            costly(6)
            costly(6)
        assert allowed.ran_out
    assert calls == [6]


@pytest.mark.parametrize(
    ("outer", "inner", "apart", "ran_out"),
    [
        (100, 10, False, (False, True)),
        (10, 100, False, (True, False)),
        (10, 100, True, (False, False)),
    ],
)
def test_the_smaller_allowance_ends_the_work(outer, inner, apart, ran_out):
    with work.allowance(outer) as first:
        with work.allowance(inner, apart=apart) as second:
            work.spend(50)
        work.spend(5)
    assert (first.ran_out, second.ran_out) == ran_out


def test_a_claim_past_the_count_is_undecided_though_it_was_proved_before(monkeypatch):
    claim = r"(IA)_x = \ddot a_x - d (I\ddot a)_x"
    assert moivre.prove(claim).verdict == "proved"
    monkeypatch.setattr(verdicts, "CLAIM_STEPS", 1000)
    result = moivre.prove(claim)
    assert (result.verdict, result.reason) == ("undecided", work.TOO_MUCH_WORK)


def test_a_formula_too_large_to_expand_can_still_be_refuted(monkeypatch):
    monkeypatch.setattr(forms, "MAX_STEPS", 20_000)
    power = "(a + b + c + y)^{20}"
    assert "too many steps" in moivre.prove(f"{power} (a + b) = {power} a + {power} b").reason
    assert moivre.prove(f"{power} (a + b) = {power} a + b").verdict == "refuted"


def test_a_search_for_a_fix_that_runs_out_leaves_the_refutation(monkeypatch):
    claim = r"A_x = 1 - d a_x"
    assert moivre.prove(claim).suggestion
    monkeypatch.setattr(search, "MAX_STEPS", 100)
    result = moivre.prove(claim)
    assert (result.verdict, result.suggestion) == ("refuted", None)


@pytest.mark.parametrize(("right", "verdict"), [(r"\ln(1+n)", "proved"), (r"\ln(2+n)", "refuted")])
def test_a_name_keeps_its_meaning_when_sympy_forgets_its_class(right, verdict):
    sympy.core.cache.clear_cache()
    claim = rf"\bar a_{{\angl{{n}}}} = {right}"
    assert moivre.prove(claim, given=[r"\delta_t = 1/(1+t)"]).verdict == verdict

"""Every kind of claim: proved with a certificate that replays, and refuted after one slip."""

import json
import re
from pathlib import Path

import pytest

import moivre
from moivre.proofs.certificates import files as certificate_files
from moivre.proofs.kernel.verification import verify
from moivre.proofs.prover import prove
from moivre.symbolic.model import ASSUMPTIONS
from moivre.symbolic.notation import Reading, read
from moivre.symbolic.notation.reader import read_conditions

SLIP = re.compile(r"<<(.*?)\|\|\|(.*?)>>(?!>)")
NAMES = (*ASSUMPTIONS, "exponential", "select-period")


def twins():
    for line in Path(__file__).with_name("twins.txt").read_text(encoding="utf-8").splitlines():
        if line and line[0] not in "#[":
            text, _, extras = line.partition("  @ ")
            words = extras.split(" & ") if extras else []
            assume = [word for word in words if word.partition(":")[0] in NAMES]
            given = [c for word in words if word not in assume for c in read_conditions(word)]
            yield pytest.param(text, assume, given, id=line)


def verdict_on(text, assume, given):
    return prove(read(text, Reading(as_written=True)), assume, given, list_assumptions=False)


@pytest.mark.parametrize(("text", "assume", "given"), list(twins()))
def test_true_claim_is_proved(text, assume, given):
    result = verdict_on(SLIP.sub(r"\1", text), assume, given)
    assert result.verdict == "proved", result.reason or result.counterexample
    (stored,) = certificate_files.from_json(certificate_files.to_json([result.certificate]))
    verify(stored)


@pytest.mark.parametrize(("text", "assume", "given"), list(twins()))
def test_false_twin_is_refuted(text, assume, given):
    result = verdict_on(SLIP.sub(r"\2", text), assume, given)
    assert result.verdict == "refuted", result.reason
    assert result.counterexample.left != result.counterexample.right


def test_labelled_claims_get_their_verdicts(shared):
    lines = (shared / "claims.jsonl").read_text(encoding="utf-8").splitlines()
    claims = [json.loads(line) for line in lines]
    wrong = [c for c in claims if moivre.prove(c["claim"], c["assume"]).verdict != c["verdict"]]
    assert (len(claims), wrong) == (102, [])

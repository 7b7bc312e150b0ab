"""From a proved result to its lines: find a route, join its two halves, and prove each line."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

import sympy

from moivre.proofs.derivation.length import length
from moivre.proofs.kernel.certificate import Certificate
from moivre.proofs.problems.results import Result
from moivre.proofs.prover import Unproved
from moivre.proofs.steps import causes, covers, reserves, states
from moivre.proofs.steps.assumptions import NAMES
from moivre.proofs.steps.checking import proved
from moivre.proofs.steps.induction import by_induction
from moivre.proofs.steps.inequalities import argued
from moivre.proofs.steps.joining import closing, joined
from moivre.proofs.steps.lines import Derivation, Reason, Step
from moivre.proofs.steps.moves import Rewrite, Scene
from moivre.proofs.steps.opening import opened
from moivre.proofs.steps.paths import Path, made, paths
from moivre.proofs.steps.routes import routes_for
from moivre.symbolic.label_lists import is_list

WRITTEN_OUT = "written out by their definitions, both sides reduce to one expression"
_TOTALS = {"sum": "sums by antidifferences", "int": "integrals by antiderivatives"}
_OPERATIONS = {sympy.Derivative: "differentiating", sympy.Limit: "taking the limit"}
MAX_LINES = 14
MAX_HARD = 2
EASY_LINE, LONGEST_LINE = 55, 110
"""By how much a line may be longer than the claim: with ease, and at most."""

Steps = tuple[Step, ...]


def derivation(result: Result) -> Derivation:
    """A few lines from the left side of a proved claim to the right, each with its reason.

    >>> from moivre.proofs.prover import prove
    >>> from moivre.symbolic import RATE, d, v
    >>> print(derivation(prove(sympy.Eq(d, 1 - v))))
    d
      = 1 - v   [definition]
    """
    certificate = result.certificate
    if result.verdict != "proved" or certificate is None:
        raise ValueError(f"only a proved claim has steps, and this one is {result.verdict}")
    if certificate.argument:
        return argued(result, certificate, certificate.argument)
    if certificate.induction:
        return by_induction(result, certificate, certificate.induction)
    for steps in _attempts(result, certificate):
        with suppress(Unproved):
            return proved(causes.with_totals(steps), result)
    left, right = result.claim.args
    return Derivation((Step(left), Step(right, _from_certificate(certificate))))


def _attempts(result: Result, certificate: Certificate) -> Iterator[Steps]:
    """The first route whose lines are easy, else the shortest, else the certificate's word."""
    halves, scene = opened(result, certificate)
    for number, side in enumerate(scene.sides):
        if lines := states.kolmogorov(side, scene):
            halves[number] += lines
            scene = scene.with_side(number, lines[-1][0])
            break
    claim, hard, circular = length(result.claim), [], []
    for path in (path for route in routes_for(scene) for path in paths(route, scene)):
        left, right = ([*half, *lines] for half, lines in zip(halves, path.lines, strict=True))
        steps = joined(left, right, closing(left[-1][0], right[-1][0], path))
        excess = max(length(step.expression) for step in steps) - claim
        if len(steps) > MAX_LINES or excess > LONGEST_LINE:
            continue
        if _is_circular(path):
            circular.append(steps)
        elif excess <= EASY_LINE:
            yield steps
        else:
            hard.append(steps)
        if len(hard) == MAX_HARD:
            break
    yield from sorted(hard, key=lambda steps: sum(length(step.expression) for step in steps))
    yield from circular
    yield _written_out(halves, scene, certificate)


def _is_circular(path: Path) -> bool:
    """Whether all that it does is to cite one theorem, which is then the claim itself."""
    reasons = [reason for half in path.lines for _, reason in half] + list(path.silent)
    return len(reasons) == 1 and reasons[0].is_cited and len(reasons[0].rules) < 2


def _written_out(halves: Sequence[list[Rewrite]], scene: Scene, certificate: Certificate) -> Steps:
    for half, side in zip(halves, scene.sides, strict=True):
        line = made(reserves.prospective, side, scene) or made(covers.as_sums, side, scene)
        half += filter(None, [line])
    return joined(halves[0], halves[1], Reason(_from_certificate(certificate)))


def _from_certificate(certificate: Certificate) -> str:
    """What the checker did, for a gap that no textbook route closes."""
    problem, operations = certificate.problem, {step.operation for step in certificate.steps}
    used = [words for kind, words in _TOTALS.items() if kind in operations]
    used += [words for kind, words in _OPERATIONS.items() if problem.claim.has(kind)]
    used += [NAMES.get(name, name) for name in problem.assumptions if not is_list(name)]
    used += ["the stated law"] * any(not law.conditions for law in problem.model.laws)
    used += ["the stated equations"] * any(c.is_Equality for c in problem.conditions)
    used += [f"{len(certificate.identities)} cases"] * (len(certificate.identities) > 1)
    return WRITTEN_OUT + (f" ({', '.join(used)})" if used else "")

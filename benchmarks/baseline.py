"""Plain SymPy as a prover: write out the defining sums and call ``simplify``."""

import multiprocessing
import time

import sympy

from moivre.symbolic import ActuarialSymbol, Life, Survivors, SurvivorSlope
from moivre.symbolic.definitions import definition

SECONDS = 10
survivors = sympy.Function("l")


def written_out(formula: sympy.Basic) -> sympy.Basic:
    """The formula in l, i and SymPy's own sums and integrals."""
    if isinstance(formula, Survivors | SurvivorSlope) and isinstance(formula.status, Life):
        age = sympy.Dummy()
        curve = survivors(age) if isinstance(formula, Survivors) else survivors(age).diff(age)
        return curve.subs(age, formula.status.age)
    if isinstance(formula, ActuarialSymbol):
        meaning = definition(formula)
        return formula if meaning is None else written_out(meaning)
    return formula.func(*map(written_out, formula.args)) if formula.args else formula


def _attempt(claim: sympy.Eq) -> None:
    try:
        difference = written_out(claim.lhs) - written_out(claim.rhs)
        proved = sympy.simplify(difference.doit()) == 0  # without doit it proves half as many
    except Exception:  # any failure of SymPy is just no proof
        proved = False
    raise SystemExit(0 if proved else 1)


def attempt(claim: sympy.Eq) -> tuple[bool, float]:
    """Whether SymPy proves the claim in the time allowed, and the seconds it took."""
    worker = multiprocessing.get_context("fork").Process(target=_attempt, args=(claim,))
    started = time.perf_counter()
    worker.start()
    worker.join(SECONDS)
    seconds, proved = time.perf_counter() - started, worker.exitcode == 0
    worker.kill()
    worker.join()
    return proved, seconds

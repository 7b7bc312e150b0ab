"""Two questions put to the evaluator: is the claim false, and is it worth proving?"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import sympy

from moivre.numeric.exact import BUDGET
from moivre.numeric.exact.arithmetic import is_whole, midpoint
from moivre.numeric.exact.point import variables
from moivre.proofs.problems.problem import Problem
from moivre.proofs.problems.relations import is_inequality, is_strict
from moivre.proofs.problems.results import Counterexample
from moivre.proofs.witness.boundaries import boundaries
from moivre.proofs.witness.counterexamples import describe, show
from moivre.proofs.witness.feasibility import can_be_met
from moivre.proofs.witness.regions import Region, regions
from moivre.proofs.witness.roles import Role
from moivre.proofs.witness.sample_values import Setting
from moivre.proofs.witness.trials import Trial, Trials
from moivre.proofs.witness.wild_points import Wild, wild_trials
from moivre.symbolic.contents import free_letters
from moivre.symbolic.model import FRACTIONAL_AGE
from moivre.symbolic.survival import LifeSymbol
from moivre.symbolic.variables import OMEGA, RATE
from moivre.symbolic.work import allowance, counted_cache, spent

_MOST_PARTS = 8
_COSTLY_STEPS = 200_000
_NO_POINT = "no values were found that meet the conditions"


@dataclass(frozen=True)
class Search:
    """What came of looking for a counterexample."""

    counterexample: Counterexample | None
    held: int
    """The number of points at which the claim held."""
    reason: str | None = None
    """Why no point could be evaluated, if none could."""
    tie: Counterexample | None = None
    """For a strict sign: a point, if the sides seem equal at all of them but are rounded."""


@dataclass(frozen=True)
class _Effort:
    points: int
    """Enough points at which the claim held."""
    second_opinions: int
    """Attempts at a point further inside, after a difference at an edge."""
    attempts: int
    work: int
    budget: int
    rough: bool = False


_THOROUGH = _Effort(points=6, second_opinions=12, attempts=32, work=30_000, budget=BUDGET)
_QUICK = _Effort(points=2, second_opinions=3, attempts=5, work=1000, budget=BUDGET // 4)
_SCREEN = replace(_QUICK, rough=True)
_WILD, _BRIEFLY_WILD = (160, 60_000), (24, 8000)
"""Attempts and work for an inequality, which may hold at most points and yet be false."""


@lru_cache(maxsize=16)
def as_sampled(problem: Problem, kind: type[Setting] = Setting) -> tuple[sympy.Basic, Setting]:
    """The claim as the evaluator reads it, and what its points must meet."""
    return kind.of(problem)


@counted_cache(16)  # the search for a fix starts from the same counterexample
def find_counterexample(problem: Problem) -> Search:
    """Look for a small point, well inside the natural domain, at which the sides differ.

    >>> from moivre.symbolic import RATE, v
    >>> found = find_counterexample(Problem(sympy.Eq(RATE, RATE * v))).counterexample
    >>> found.values, found.left, found.right
    ({'i': '1/10'}, '1/10', '1/11')
    """
    if is_inequality(problem.claim):
        return _against_inequality(problem, *_WILD)
    claim, setting = as_sampled(problem)
    trials, refutation = _search(claim, setting, _THOROUGH)
    if _fails_at_the_last_age(trials, setting):
        endless = replace(setting, world=problem.assuming("gompertz").model)
        if refutation := _search(claim, endless, _QUICK)[1]:
            setting = endless
    for part in () if refutation or not trials else _parts(claim, setting):
        found = _search(claim, part, _QUICK)[1]
        rates = (found.point.values[name] for name in part.letters.named(Role.RATE) if found)
        is_asked = any(RATE in free_letters(each) for each in setting.conditions)
        is_usual = found and not any(found.edges[:2]) and _counts_whole_years(found, setting)
        if is_usual and (is_asked or all(rate > 0 for rate in rates)):
            refutation = found
            break
    held = len({_what_mattered(trial, setting) for trial in trials if trial.outcome == "equal"})
    if refutation:
        return Search(describe(refutation, setting), held)
    return Search(None, held, None if held else _why_not(trials))


def _against_inequality(problem: Problem, attempts: int, work: int) -> Search:
    """A tie refutes a strict sign only if every point is one: else it is a degenerate edge."""
    claim, setting = as_sampled(problem, Wild)
    assert isinstance(setting, Wild)
    trials: list[Trial] = []
    for trial in wild_trials(claim, setting, attempts, work):
        trials.append(trial)
        is_clear = not (trial.is_tie or any(trial.edges) or setting.is_fractional)
        if trial.outcome == "different" and is_clear and setting.is_usual(trial):
            break
    trials = list(filter(setting.is_usual, trials)) or trials
    apart = [replace(t, outcome="equal") if t.is_tie else t for t in trials]
    held = len({_what_mattered(trial, setting) for trial in trials if trial.outcome == "equal"})
    if refutation := _refutation(apart, setting):
        return Search(describe(refutation, setting), held)
    inside = _innermost(apart, setting)
    if is_strict(claim) and inside and all(trial.is_tie for trial in inside):
        value = show(inside[0].left)
        tie = replace(describe(inside[0], setting), left=value, right=value)
        is_exact = inside[0].left == inside[0].right
        return Search(tie, 0) if is_exact else Search(None, 0, "the sides are too close", tie)
    return Search(None, held, None if held else _why_not(trials))


def included_ends(conditions: Iterable[sympy.Basic]) -> Iterator[sympy.Eq]:
    """Each end that belongs to a stated range of letters."""
    for stated in conditions:
        if isinstance(stated, sympy.Le | sympy.Ge) and not stated.has(OMEGA, sympy.oo, LifeSymbol):
            sides = sorted(stated.args, key=lambda side: not side.is_Symbol)
            yield sympy.Eq(*sides, evaluate=False)


def _parts(claim: sympy.Basic, setting: Setting) -> Iterator[Setting]:
    """Each case of the claim, and the ends of each stated range: small values may miss them."""
    cases = [region for region in regions(setting, boundaries(claim), ()) if region.required]
    ends = [Region(((end,),)) for end in included_ends(setting.conditions)]
    for region in (*cases, *ends)[:_MOST_PARTS]:
        choices = ((*setting.conditions, *choice) for choice in region.choices)
        if conditions := next((c for c in choices if can_be_met(c) is not False), None):
            yield replace(setting, conditions=conditions)


def _counts_whole_years(trial: Trial, setting: Setting) -> bool:
    """The k of Pr(⌊T⌋ = k) is meant whole, though a case of the formula may lie elsewhere."""
    counts = setting.letters.counted.intersection(setting.letters.named(Role.TERM))
    return bool(setting.conditions) or all(
        is_whole(midpoint(trial.point.values[n])) for n in counts
    )


def _what_mattered(trial: Trial, setting: Setting) -> str:
    """Two points count as one if they differ only in what the claim never looked at."""
    values = [trial.point.values.get(name) for name in setting.letters.roles]
    tables = [model.describe() for model in trial.notes.models.values()]
    return str((values, tables, trial.notes.calls))


def _fails_at_the_last_age(trials: Sequence[Trial], setting: Setting) -> bool:
    """Whether no table gave a value, though mortality with no last age might.

    The sum for life of kp_x q_(x+k+1) is such a slip: its last term names a life aged ω.
    """
    if (
        setting.mortality
        or setting.world.laws
        or any(OMEGA in variables(c) for c in setting.conditions)
    ):
        return False
    return bool(trials) and all(t.outcome == "undefined" and t.notes.models for t in trials)


def may_hold(problem: Problem) -> bool:
    """A screen for what is worth proving: False if it plainly fails, or has no value."""
    return _screened(problem)[0]


@counted_cache(64)
def likely_holds(problem: Problem) -> bool:
    """A quick filter: False if the claim fails at a point or has no value at any."""
    passes, is_rough = _screened(problem)
    return _is_likely(*_search(*as_sampled(problem), _QUICK)) if passes and is_rough else passes


@counted_cache(64)
def _screened(problem: Problem) -> tuple[bool, bool]:
    """Whether it passes, and whether that rests on rough values."""
    if is_inequality(problem.claim):
        search = _against_inequality(problem, *_BRIEFLY_WILD)
        return not search.counterexample and search.held > 0, False
    trials, refutation = _search(*as_sampled(problem), _SCREEN)
    return _is_likely(trials, refutation), any(trial.is_rough for trial in trials)


def has_a_value(problem: Problem) -> bool:
    """Whether a point was found that meets the conditions and is in the claim's domain."""
    source = Trials(*as_sampled(problem), avoid_edges=True)
    for attempt in range(_THOROUGH.attempts):
        if (trial := source.attempt(attempt)) and trial.outcome != "undefined":
            return True
        if source.work >= BUDGET or (source.work > _THOROUGH.work and attempt >= _THOROUGH.points):
            break
    return False


def likely_among(
    problems: Iterable[Problem], has_no_proof: Callable[[Problem], bool]
) -> Iterator[Problem]:
    """Of one claim under several assumptions, those that pass ``may_hold``.

    Once the screen has been costly, ``has_no_proof`` is asked first, with as much work allowed.
    """
    ruled_out: set[tuple[str, ...]] = set()
    steps = 0
    for problem in problems:
        if problem.assumptions in ruled_out:
            continue
        if is_inequality(problem.claim):
            yield from filter(may_hold, [problem])
            continue
        if steps > _COSTLY_STEPS:
            with allowance(steps):
                if has_no_proof(problem):
                    continue
        (claim, setting), before = as_sampled(problem), spent()
        trials, refutation = _search(claim, setting, _SCREEN)
        steps = spent() - before
        if _is_likely(trials, refutation):
            yield problem
        elif refutation:
            others = [name for name in problem.assumptions if name != setting.mortality]
            ruled_out.update((name, *others) for name in _fail_alike(setting, trials))


def _is_likely(trials: Sequence[Trial], refutation: Trial | None) -> bool:
    return not refutation and any(trial.outcome in ("equal", "too costly") for trial in trials)


def _fail_alike(setting: Setting, trials: Sequence[Trial]) -> Sequence[str]:
    """The assumptions on mortality that the same failing points would meet."""
    if setting.is_fractional and not any(trial.notes.between_ages for trial in trials):
        return FRACTIONAL_AGE
    return ("makeham",) if setting.mortality == "gompertz" else ()


def _why_not(trials: Sequence[Trial]) -> str:
    if not trials:
        return _NO_POINT
    reasons = [trial.reason for trial in trials if trial.reason]
    return max(reasons, key=reasons.count) if reasons else "it has a value only past the last age"


def _search(
    claim: sympy.Basic, setting: Setting, effort: _Effort
) -> tuple[list[Trial], Trial | None]:
    source = Trials(claim, setting, avoid_edges=True, budget=effort.budget, rough=effort.rough)
    readings = 2 ** min(len(setting.letters.named(Role.TIME)), 3) if setting.is_fractional else 1
    enough = max(effort.points * (3 if setting.letters.has_cases else 1), readings)
    trials: list[Trial] = []
    for attempt in range(1, max(effort.attempts, readings) + 1):
        if trial := source.attempt(attempt - 1):
            trials.append(trial)
        outcomes = [trial.outcome for trial in trials]
        refutation = _refutation(trials, setting) if attempt >= readings else None
        if refutation and (not any(refutation.edges) or attempt >= effort.second_opinions):
            return trials, refutation
        if source.work >= effort.budget or outcomes.count("too costly") > 2:
            return trials, None if refutation and any(refutation.edges) else refutation
        is_done = outcomes.count("equal") >= enough or source.work > effort.work
        if (
            is_done
            and ("equal" in outcomes or attempt > effort.points)
            and not refutation
            and attempt >= readings
        ):
            break
    return trials, _refutation(trials, setting)


def _refutation(trials: Sequence[Trial], setting: Setting) -> Trial | None:
    """A difference at a point with no more edges than the claim forces.

    Under a fractional-age assumption an author means a time either within the year or whole, and
    seldom says which. The claim must then fail on every such reading.
    """
    inside = _innermost(trials, setting)
    different = [trial for trial in inside if trial.outcome == "different"]
    if setting.is_fractional:
        failed = {_reading(trial, setting) for trial in different}
        if any(_reading(trial, setting) not in failed for trial in inside if not trial.is_tie):
            return None
    return different[0] if different else None


def _innermost(trials: Sequence[Trial], setting: Setting) -> list[Trial]:
    about_omega = any(OMEGA in variables(condition) for condition in setting.conditions)
    # A last age that is a number cannot be moved out of the way.
    about_omega |= bool(setting.world.laws) and not setting.role("omega")
    evaluated = [t for t in trials if t.is_evaluated and (about_omega or not t.edges[0])]
    fewest = min((trial.edges for trial in evaluated), default=None)
    return [trial for trial in evaluated if trial.edges == fewest]


def _reading(trial: Trial, setting: Setting) -> tuple[bool, ...]:
    times = setting.letters.named(Role.TIME)
    return tuple(is_whole(midpoint(trial.point.values[name])) for name in times)

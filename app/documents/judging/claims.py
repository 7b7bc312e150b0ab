"""The ruling on one claim: a proof, a worked figure, a definition, an approximation or a slip."""

from __future__ import annotations

import re

import sympy

from moivre.documents.judging.attempts import (
    Attempt,
    assumptions_offered,
    expanded,
    law_stated,
    prove_in_context,
)
from moivre.documents.judging.doubts import unknown_names
from moivre.documents.judging.figures import judge_figures, lone_figure
from moivre.documents.judging.links import Link, Ruling
from moivre.documents.judging.shapes import (
    amounts,
    is_arithmetic,
    is_name,
    is_random,
    is_symbol,
    mentions,
    states_a_law,
    unknown_random_variables,
    uses_table,
)
from moivre.documents.judging.slips import judge_false
from moivre.proofs import witness
from moivre.proofs.approximations import recognise
from moivre.proofs.prover import try_to_prove
from moivre.proofs.results import Result
from moivre.symbolic import RATE
from moivre.symbolic.assumptions import ASSUMPTIONS
from moivre.symbolic.node import ActuarialSymbol
from moivre.symbolic.notation import Member, write
from moivre.symbolic.variables import OMEGA

# Past this, "approximately" in a nearby sentence does not explain the difference.
_ROUGHEST = 0.05


def judge_link(link: Link, seconds: float) -> Ruling:
    claim = link.claim
    named = name_given(link)
    if named is not None and not link.known.meanings(named.value):
        return link.rule("definition")
    if is_arithmetic(claim):
        ruling = judge_figures(link)
        if isinstance(ruling, Ruling):
            return ruling
    bare = Result(claim, "undecided")
    if link.sign.relation != "≈" and not unknown_random_variables(claim):
        bare = try_to_prove(claim, (), link.given)
        if bare.verdict == "proved":
            return Ruling(bare, self_contained=named is None)
    if named is not None:
        return _restated(link, named)
    figures = judge_figures(link) if _is_worked_example(link) else None
    if link.sign.relation != "≈" and not (link.has_decimals and isinstance(figures, Ruling)):
        if proof := prove_in_context(link):
            return proof
    if isinstance(figures, Ruling) and (
        figures.verdict in ("computed", "approximate") or not _sets_value(link, figures)
    ):
        return figures
    if definition := _definition(link):
        return definition
    if figures is not None:
        return _not_computed(link, str(figures))
    return _approximation(link) or _unproved(link, bare, seconds)


def name_given(link: Link) -> Member | None:
    """The member that is one name of the author's, or one variable, and absent from the other."""
    for named, other in ((link.left, link.right), (link.right, link.left)):
        if not is_name(named.value) or (
            named is link.right
            and named.value.free_symbols & {RATE, OMEGA}
            and not is_arithmetic(other.value)
        ):
            continue
        recurs = named is link.left and not named.value.is_Symbol
        # μ is what a constant force equals, and may be the result of a claim.
        if (
            named is link.right
            and str(named.value) == "mu"
            and not states_a_law(other.value, named.value)
        ):
            continue
        if recurs or not mentions(other.value, named.value):
            return named
    return None


def _restated(link: Link, named: Member) -> Ruling:
    """A second formula for a name follows from the first, or else gives the name a new meaning."""
    other = link.right if named is link.left else link.left
    earlier = [each for each in link.known.meanings(named.value) if each.source.reach != "later"]
    if not earlier or (lone_figure(other) and all(is_arithmetic(each.value) for each in earlier)):
        return link.rule("definition")
    if other.value == earlier[0].of(named.value):
        return link.rule("definition")
    setting = named.value not in amounts(named.value)
    figures = judge_figures(link) if _is_worked_example(link) else None
    agrees = isinstance(figures, Ruling) and figures.verdict == "computed"
    if not setting and not (agrees and link.has_decimals) and link.sign.relation != "≈":
        proof = prove_in_context(link)
        if proof and _rests_on_earlier(link, proof, named):
            return proof
    if isinstance(figures, Ruling) and agrees:
        return figures
    first = earlier[0].source
    follows = first.reach == "local" and first == link.known.job.around.equations[0]
    if setting or first.partial or link.given or not follows or is_random(expanded(link).claim):
        return link.rule("definition")
    if figures is not None and not isinstance(figures, Ruling) and not lone_figure(other):
        return _not_computed(link, str(figures))
    if lone_figure(other) and not isinstance(figures, Ruling):
        return link.rule("definition")
    name = write(named.value, to="text")
    reason = f"it gives {name} a second meaning, which was not shown to agree with the first"
    return link.rule("undecided", reason, first.text)


def _rests_on_earlier(link: Link, proof: Ruling, named: Member) -> bool:
    later = {
        each.source.text
        for each in link.known.meanings(named.value)
        if each.source.reach == "later"
    }
    earlier = {
        each.source.text
        for each in link.known.meanings(named.value)
        if each.source.reach != "later"
    }
    return not (later - earlier) & set(proof.rests_on)


def _is_worked_example(link: Link) -> bool:
    """It prints a rounded figure, or one side is a number, or every age and term in it is."""
    sides = link.claim.args
    numbered = any(is_arithmetic(side) and side not in (0, 1) for side in sides)
    closed = not (link.claim.free_symbols - amounts(link.claim) - {RATE, OMEGA}) and any(
        abs(number) > 3 for number in link.claim.atoms(sympy.Integer)
    )
    return (
        link.has_decimals
        or numbered
        or (closed and not all(map(uses_table, expanded(link).claim.args)))
    )


def _sets_value(link: Link, figures: Ruling) -> bool:
    """Whether a figure that disagrees with the values in force is itself a new datum."""
    printed = lone_figure(link.right)
    if not printed or not is_symbol(link.left.value):
        return False
    declared = link.known.job.declared
    if link.cued("supposed") or (link.cued("data") and not declared.table):
        return True
    if (
        link.known.meanings(link.left.value)
        and not declared.table
        and any(
            each.value.is_Rational and each.source.text.count("=") == 1
            for each in link.known.meanings(link.left.value)
        )
    ):
        return True
    return not uses_table(link.left.value) and printed.unit > sympy.Rational(1, 10_000)


def _definition(link: Link) -> Ruling | None:
    """A standard symbol is given a value or a law, or the sentence makes this a condition."""
    left, right = link.claim.args
    if link.cued("supposed") and link.chain.members[0] is link.left:
        return link.rule("definition", "the sentence makes it a condition or an equation to solve")
    if link.sign.relation == ":=" and is_symbol(left):
        return link.rule("definition")
    if (
        is_symbol(left)
        and lone_figure(link.right)
        and (right not in (0, 1) or not uses_table(left) or is_random(left))
    ):
        return link.rule("definition")
    if link.cued("data") and is_arithmetic(right):
        return link.rule("definition", "it is one of the values given")
    if isinstance(left, ActuarialSymbol) and not uses_table(left) and left.free_symbols == {RATE}:
        if amounts(right) and not link.known.expand(right, {}, frozenset())[1]:
            return link.rule("definition")
    if states_a_law(left, right) and link.sign.relation == "=" and _introduces_law(link):
        return link.rule("definition", "it states a law of mortality")
    return None


def _introduces_law(link: Link) -> bool:
    """The first formula of a law, where none is in force or where it has letters of its own."""
    left, right = link.claim.args
    if not left.status.free_symbols and not left.free_symbols & right.free_symbols:
        return False
    offered = [(hint, names) for hint, names, source in assumptions_offered(link) if not source]
    if any(hint.firm and names[0] in ASSUMPTIONS for hint, names in offered):
        return False
    earlier = [law for law in link.known.laws() if law.source.reach == "local"]
    return not earlier or law_stated(left, right) is not None


def _not_computed(link: Link, reason: str) -> Ruling:
    attempt = expanded(link)
    unknown = [name for name in amounts(attempt.claim) if not link.known.meanings(name)]
    return (
        _unknown(link, sorted(unknown, key=str)[0]) if unknown else link.rule("undecided", reason)
    )


def _unknown(link: Link, name: sympy.Basic) -> Ruling:
    """The reason names the symbol, and the declaration that would settle it."""
    spans = (
        each for member in (link.left, link.right) for each in member.names if each.value == name
    )
    spelling = next(
        (link.chain.text[each.start : each.end] for each in spans), write(name, to="latex")
    )
    return link.rule(
        "unread", f"{spelling} has no meaning here; declare it with `moivre: let {spelling} = ...`"
    )


def _approximation(link: Link) -> Ruling | None:
    """Written with ≈, or a known approximation, or called one by the text and close."""
    attempt = expanded(link)
    written = link.sign.relation == "≈"
    if unknown := sorted(unknown_random_variables(attempt.claim), key=str) or unknown_names(
        attempt
    ):
        return _unknown(link, unknown[0]) if written else None
    known = recognise(attempt.claim, link.given) if uses_table(attempt.claim) else None
    called = link.cued("approximation") or bool(re.search("(?i)approx|wool", link.sign.note))
    if not (written or known or called):
        return None
    measured = witness.measure_error(attempt.claim, (), link.given)
    if measured.error is None:
        return link.rule("undecided", measured.description) if written else None
    if not (written or known) and not 0 < measured.error < _ROUGHEST:
        return None
    reason = f"{known.name}: {measured.description}" if known else measured.description
    return Ruling(
        Result(link.claim, "approximate", reason=reason, error=measured.error), attempt.sources
    )


def _unproved(link: Link, bare: Result, seconds: float) -> Ruling:
    attempt = _as_meant(link)
    if unknown := sorted(unknown_random_variables(attempt.claim), key=str) or unknown_names(
        attempt
    ):
        return _unknown(link, unknown[0])
    return judge_false(link, attempt, bare, seconds)


def _as_meant(link: Link) -> Attempt:
    """The claim with its names put in, under the assumption nearest to it."""
    attempt = expanded(link)
    for _, names, source in (
        assumptions_offered(link)[::-1]
        if link.known.job.declared.assume and not link.sign.note
        else assumptions_offered(link)
    ):
        if (
            names
            and names[0] in ASSUMPTIONS
            and (uses_table(attempt.claim) or "zero-interest" in names)
        ):
            return attempt.assuming(names, source)
    return attempt

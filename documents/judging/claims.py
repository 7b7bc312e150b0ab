"""The ruling on one claim: a proof, a worked figure, a definition, an approximation or a slip."""

from __future__ import annotations

import sympy

from moivre.documents.judging.approximations import judge_approximation
from moivre.documents.judging.figures import judge_cell, judge_figures, lone_figure, with_the_data
from moivre.documents.judging.links import Link, Ruling
from moivre.documents.judging.naming import (
    as_definition,
    defines_implicitly,
    earlier_meanings,
    is_new_datum,
    name_given,
    names_a_variable,
    repeats_a_given,
    solved_afresh,
)
from moivre.documents.judging.other_senses import in_another_sense
from moivre.documents.judging.proving import prove_in_scope
from moivre.documents.judging.slips import has_a_wrong_sign, judge_false, with_doubts
from moivre.documents.judging.standard_covers import on_standard_covers
from moivre.documents.judging.valuation import NoValue
from moivre.documents.scope.formula_kinds import (
    amounts,
    has_constant_moment,
    has_malformed_range,
    has_names_times_zero,
    is_arithmetic,
    is_at_given_ages,
    is_between_ages,
    is_random,
    unknown_random_variables,
    uses_table,
)
from moivre.documents.scope.in_force import Premises
from moivre.documents.scope.meanings import Meaning
from moivre.proofs import witness
from moivre.proofs.problems.results import Result
from moivre.proofs.prover import try_to_prove
from moivre.symbolic import Probability
from moivre.symbolic.contents import free_letters, parts_of
from moivre.symbolic.notation import Member, write
from moivre.symbolic.variables import CONSTANT_FORCE, OMEGA
from moivre.symbolic.work import CLAIM_STEPS, allowance

_FIRST_TRY = CLAIM_STEPS // 10
_CLOSE, _SIMILAR = 0.02, 0.1  # relative gaps between two figures for one name


def judge_link(link: Link) -> Ruling:
    if link.cued("table cell"):
        return judge_cell(link)
    ruling = with_doubts(link, with_the_data(link, _judge_equation(link)))
    if ruling.verdict in ("proved", "computed", "approximate"):
        return ruling
    if repeats_a_given(link):
        return link.rule("definition", "it repeats one of the givens")
    return in_another_sense(link, on_standard_covers(link, ruling))


def _judge_equation(link: Link) -> Ruling:
    claim = link.claim
    if "(0)" in link.text and has_names_times_zero(claim):
        return link.rule("unread", "(0) after a name is read as a factor, and may be its argument")
    if named := name_given(link):
        return _judge_naming(link, named)
    is_own_lifetime = claim.lhs == claim.rhs or (link.declarations and claim.rhs.has(sympy.ceiling))
    if is_own_lifetime and link.text_of(link.left) in ("T", "K", "K_x", "K(x)"):
        return link.rule("definition", "it says which lifetime this is")
    # At given ages, a proof would write out every payment of every year.
    if is_arithmetic(claim) or (is_at_given_ages(link.claim) and is_between_ages(claim)):
        ruling = judge_figures(link)
        is_free = isinstance(ruling, Ruling) and ruling.rests_on == ruling.result.assumptions
        if isinstance(ruling, Ruling) and is_arithmetic(claim):
            return ruling
        if isinstance(ruling, Ruling) and ruling.verdict == "computed" and not is_free:
            return ruling
    bare = Result(claim, "undecided")
    cut_short = False
    if _may_be_identity(link):
        # Most claims are proved at once. A long search waits until the evaluator has been asked.
        with allowance(_FIRST_TRY) as allowed:
            bare = try_to_prove(link.scope.bare.problem)
        cut_short = allowed.ran_out
        if bare.verdict == "proved":
            return Ruling(bare, self_contained=True)
    if defines_implicitly(link):
        return _sign_slip(link) or link.rule("definition", "it is an equation for a new unknown")
    figures = judge_figures(link) if _is_worked_example(link) else None
    if isinstance(figures, Ruling) and figures.verdict in ("computed", "approximate"):
        shared = free_letters(claim.lhs) & free_letters(claim.rhs) - {link.known.rate}
        is_open = shared or all(map(uses_table, claim.args))
        proof = prove_in_scope(link) if is_open and _is_exact(link) else None
        return proof if isinstance(proof, Ruling) else figures
    if not isinstance(figures, Ruling) and (described := names_a_variable(link)):
        return described
    proof = prove_in_scope(link, bare_too=cut_short) if _is_exact(link) else None
    if isinstance(proof, Ruling):
        return proof
    if not proof and not isinstance(figures, Ruling) and (slip := _sign_slip(link)):
        return slip
    if stale := solved_afresh(link):
        solved = judge_figures(link.without(*stale)) if figures else None
        if isinstance(solved, Ruling) and solved.verdict == "computed":
            return solved
        return link.rule("definition", "it is an equation that is solved next")
    if isinstance(figures, Ruling) and not is_new_datum(link, figures):
        # Between symbols alone, a doubt about the table is no doubt about the algebra.
        is_algebra = not (proof or link.has_decimals) and all(map(uses_table, claim.args))
        is_open = is_algebra and figures.verdict == "undecided"
        false = judge_false(link, link.scope.whole) if is_open else figures
        return false if false.alarm != "none" else figures
    if not proof and (definition := as_definition(link)):
        return definition
    general = all(map(uses_table, claim.args)) or link.sign.relation == "≈"
    rounded = link.has_decimals and not (general and not any(map(is_arithmetic, claim.args)))
    is_alike = uses_table(claim.lhs) == uses_table(claim.rhs)
    is_uneven = not is_alike or any(map(is_arithmetic, claim.args)) or bool(amounts(claim))
    needs_values = is_at_given_ages(claim) and (
        link.has_decimals or (is_uneven and not all(map(uses_table, claim.args)))
    )
    if isinstance(figures, NoValue) and (rounded or needs_values):
        return _not_computed(link, figures)
    return _judge_unproved(link, proof or link.scope.whole, bare)


def _sign_slip(link: Link) -> Ruling | None:
    """No condition, datum or equation to solve is one sign away from a truth."""
    if not _is_exact(link) or link.sign.relation != "=":
        return None
    least, *others = link.scope.parts()
    for premises in dict.fromkeys((least, link.scope.whole, *others[-1:])):
        if has_a_wrong_sign(premises) and not witness.likely_holds(premises.problem):
            ruling = judge_false(link, premises)
            return ruling if ruling.alarm != "none" else None
    return None


def _is_exact(link: Link) -> bool:
    """Not so with ≈, nor where a table's value is set against rounded figures."""
    one_sided = uses_table(link.left.value) != uses_table(link.right.value)
    rounded = link.has_decimals and one_sided and is_at_given_ages(link.claim)
    return link.sign.relation != "≈" and not rounded


def _may_be_identity(link: Link) -> bool:
    """The prover takes a letter for a constant, which the Z of E[Z] is not."""
    random = unknown_random_variables(link.claim) or has_constant_moment(link.claim)
    return _is_exact(link) and not random


def _is_worked_example(link: Link) -> bool:
    """It prints a rounded figure, or one side is a number, or every age and term in it is."""
    numbered = any(is_arithmetic(side) and side not in (0, 1) for side in link.claim.args)
    numbered |= all(isinstance(side, Probability) for side in link.claim.args) and any(
        each.q > 12 for each in parts_of(link.claim, sympy.Rational)
    )
    return link.has_decimals or numbered or is_at_given_ages(link.claim)


def _judge_naming(link: Link, named: Member) -> Ruling:
    """A second formula for a name follows from the first, or else gives the name a new meaning."""
    name, other = named.value, link.right if named is link.left else link.left
    if name in (CONSTANT_FORCE, OMEGA) and uses_table(other.value):
        proof = prove_in_scope(link)  # under their laws these have a meaning already
        if isinstance(proof, Ruling) and proof.result.assumptions:
            return proof
    earlier = [each for each in earlier_meanings(link.known, name) if not each.is_implied]
    new_datum = lone_figure(other) and all(each.is_datum for each in earlier)
    if not earlier or new_datum or other.value == earlier[0].of(name):
        return link.rule("definition")
    figures = judge_figures(link) if _is_worked_example(link) else None
    if isinstance(figures, Ruling) and figures.verdict == "computed":
        return figures
    if figures and earlier[0].source.reach == "local" and not earlier[0].source.supposed:
        # The lines of one calculation are a chain, in which an obstacle costs one claim.
        before = judge_figures(link.without(earlier[0]))
        if isinstance(before, Ruling) and before.verdict == "computed":
            return before
    if name not in amounts(name):
        return link.rule("definition")  # a variable such as n is set again
    later = {each.source.text for each in link.known.meanings(name) if each not in earlier}
    proof = prove_in_scope(link) if _is_exact(link) else None
    if isinstance(proof, Ruling) and not later & set(proof.rests_on):
        return proof
    return _unconfirmed(link, earlier[0], figures)


def _unconfirmed(link: Link, first: Meaning, figures: Ruling | NoValue | None) -> Ruling:
    """Only the next step of a derivation, or a figure close to the last, is held to agree."""
    local = first.source.reach == "local" and not (first.source.partial or link.given)
    if local and isinstance(figures, Ruling) and figures.gap < _CLOSE:
        return figures
    similar = isinstance(figures, Ruling) and figures.gap < _SIMILAR
    is_next = first.source in link.known.statements("nearest") or link.cued("derived")
    is_next &= not link.cued("another contract")
    follows = local and (similar or is_next) and not is_random(link.scope.named.meant)
    if lone_figure(link.right) or link.cued("supposed") or not local:
        return link.rule("definition")
    whole = link.scope.whole
    is_general = not link.has_decimals and not whole.unknown_names()
    if is_general and (follows or has_a_wrong_sign(whole)):
        ruling = judge_false(link, whole)
        if ruling.alarm != "none":
            return ruling
    if not follows:
        return link.rule("definition")
    if isinstance(figures, NoValue):
        return _not_computed(link, figures)
    name = write(first.name, to="text")
    reason = f"it gives {name} a second formula, not shown to equal the first"
    return link.rule("undecided", reason, first.source.text)


def _not_computed(link: Link, obstacle: NoValue) -> Ruling:
    unknown = sorted(amounts(link.scope.named.meant), key=str)
    return _unknown(link, unknown[0]) if unknown else link.rule("undecided", str(obstacle))


def _unknown(link: Link, name: sympy.Basic) -> Ruling:
    """The reason names the symbol, and the declaration that would settle it."""
    spelling = write(name, to="latex")
    advice = f"declare it with `moivre: let {spelling} = ...`"
    return link.rule("unread", f"{spelling} has no meaning here; {advice}")


def _judge_unproved(link: Link, premises: Premises, bare: Result) -> Ruling:
    unknown = sorted(unknown_random_variables(premises.meant), key=str) or premises.unknown_names()
    if unknown := [name for name in unknown if name not in link.known.parameters]:
        return _unknown(link, unknown[0])
    if has_malformed_range(link.claim):
        return link.rule("unread", "the index of a sum stands in its own limits")
    if has_constant_moment(premises.meant):
        return link.rule("unread", "it takes a moment of something that is not a random variable")
    return judge_approximation(link) or judge_false(link, premises, bare.reason)

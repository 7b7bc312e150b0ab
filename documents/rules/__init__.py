"""Reporting rules. After three false alarms an author stops reading, so each weakens ``refuted``.

A rule is a file with a reason, an ``EXAMPLE`` whose last claim it weakens, and ``excuses``.
"""

from __future__ import annotations

from collections.abc import Iterator

from moivre.documents.rules import (
    another_assumption,
    another_school,
    any_cover,
    approximation,
    borrowed_meaning,
    customary_meaning,
    dependent_lives,
    described_in_words,
    doubtful_reading,
    equation_to_solve,
    formula_of_a_law,
    given_ages,
    guessed_layout,
    label_as_age,
    lost_marks,
    never_holds,
    not_asserted,
    one_outcome,
    overlapping_cases,
    own_interest,
    rounded_figure,
    second_formula,
    select_period,
    special_case,
    sum_assured,
    supposition,
    undefined_symbol,
    unlisted_labels,
    unread_condition,
    unstated_assumption,
    usual_mortality,
)
from moivre.documents.rules.rule import Excuse, FalseClaim

# Of two excuses that weigh the same, the author is shown the first.
RULES = (
    not_asserted,
    doubtful_reading,
    rounded_figure,
    lost_marks,
    another_school,
    unread_condition,
    undefined_symbol,
    label_as_age,
    dependent_lives,
    select_period,
    another_assumption,
    unstated_assumption,
    usual_mortality,
    unlisted_labels,
    formula_of_a_law,
    own_interest,
    special_case,
    sum_assured,
    any_cover,
    given_ages,
    overlapping_cases,
    customary_meaning,
    second_formula,
    guessed_layout,
    borrowed_meaning,
    approximation,
    one_outcome,
    supposition,
    equation_to_solve,
    described_in_words,
    never_holds,
)
# A worked example weighs its own rounding and the values that it borrows.
_ON_FIGURES = (not_asserted, doubtful_reading, select_period, guessed_layout)


def excuses_for(claim: FalseClaim, in_figures: bool = False) -> Iterator[tuple[str, Excuse]]:
    """Each with the name of its rule."""
    for rule in _ON_FIGURES if in_figures else RULES:
        name = rule.__name__.rpartition(".")[2].replace("_", "-")
        yield from ((name, excuse) for excuse in rule.excuses(claim))

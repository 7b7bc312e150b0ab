"""The Model: what is assumed of mortality and interest."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

import sympy

from moivre.symbolic.label_lists import Move, causes_in, is_list, moves_in, spelt_list
from moivre.symbolic.laws import NAMED_LAWS, Law

FRACTIONAL_AGE = ("udd", "due", "balducci", "constant-force-yearly")
BY_CAUSE = ("udd-multiple", "udd-single")
"""Each cause's exits are even over the year: while all causes act, or while it acts alone."""
LAWS = tuple(NAMED_LAWS)
ASSUMPTIONS = (*FRACTIONAL_AGE, *LAWS, "zero-interest")
"""Those that speak of a plain life table."""
_ON_MORTALITY = (*FRACTIONAL_AGE, *BY_CAUSE, *LAWS)
_NAMES = (*_ON_MORTALITY, "zero-interest")

_SELECT_PERIOD = re.compile(r"\s*select[-_ ]period\s*:(.*)", re.IGNORECASE | re.DOTALL)
_LONGEST_SELECTION = 25  # years

_ALIASES = {"exponential": "constant-force"}
# The first of each pair is a special case of the second, which then adds nothing.
_IMPLIES = (
    ("de-moivre", "udd"),
    ("udd-multiple", "udd"),
    ("gompertz", "makeham"),
    ("constant-force", "constant-force-yearly"),
)


@dataclass(frozen=True)
class Model:
    """With no assumption and no law, a claim is about every life table and every rate."""

    assumptions: tuple[str, ...] = ()
    """As ``normalise_assumptions`` gives them."""
    laws: tuple[Law, ...] = ()
    """Laws given by formula: one for everybody, or one for each life. They replace a named law.

    Beside an assumption on fractional ages they give l at whole ages only.
    """

    @property
    def within_year(self) -> str | None:
        """The shape of l between whole ages, all causes taken together."""
        if "udd-multiple" in self.assumptions:
            return "udd"
        return next((name for name in self.assumptions if name in FRACTIONAL_AGE), None)

    @property
    def causes_within_year(self) -> str | None:
        """How each cause acts between whole ages."""
        names = (*BY_CAUSE, "constant-force-yearly")
        return next((name for name in self.assumptions if name in names), None)

    @property
    def causes(self) -> tuple[sympy.Basic, ...]:
        """The causes of exit, if they are listed."""
        return next(filter(None, map(causes_in, self.assumptions)), ())

    @property
    def moves(self) -> tuple[Move, ...]:
        """The moves that are possible between states, if they are listed."""
        return next(filter(None, map(moves_in, self.assumptions)), ())

    @property
    def select_period(self) -> int | None:
        """The years after which a selected life follows the ultimate table."""
        return next(filter(None, map(select_period_in, self.assumptions)), None)

    @property
    def states(self) -> tuple[sympy.Basic, ...]:
        return tuple(dict.fromkeys(state for move in self.moves for state in move))

    @property
    def named_law(self) -> str | None:
        """The law that is in force by its name alone."""
        return next((name for name in self.assumptions if name in LAWS and not self.laws), None)

    @property
    def parameters(self) -> tuple[sympy.Symbol, ...]:
        """The letters on which the laws depend."""
        laws = [NAMED_LAWS[self.named_law]] if self.named_law else self.laws
        return tuple(dict.fromkeys(letter for law in laws for letter in law.parameters))

    def law_of(self, age: sympy.Expr) -> Law | None:
        """Which of the ``laws`` a life follows, by its age as written; None if that is unclear."""
        if len(self.laws) == 1 and self.laws[0].first_age.free_symbols <= age.free_symbols:
            return self.laws[0]
        names = age.free_symbols | {age.as_coeff_Add()[0]}
        own = [law for law in self.laws if law.life in names]
        return own[0] if len(own) == 1 else None


def select_period_in(assumption: str) -> int | None:
    """None for any other assumption.

    >>> select_period_in("select-period: 2")
    2
    """
    if not (found := _SELECT_PERIOD.match(assumption)):
        return None
    years = re.fullmatch(r"\s*([0-9]{1,2})\s*", found[1])
    if not years or not 0 < int(years[1]) <= _LONGEST_SELECTION:
        raise ValueError(f"in {assumption!r}, give whole years from 1 to {_LONGEST_SELECTION}")
    return int(years[1])


def normalise_assumptions(names: Iterable[str] | str) -> tuple[str, ...]:
    """The standard names in a fixed order, with at most one on mortality; then any others.

    >>> normalise_assumptions(["zero-interest", "Exponential"])
    ('constant-force', 'zero-interest')
    >>> normalise_assumptions(["States: H <-> S, S→D"])
    ('states: H->S, S->H, S->D',)
    """
    chosen = set()
    lists: dict[frozenset[object], str] = {}
    periods: dict[str, None] = {}
    for name in [names] if isinstance(names, str) else names:
        if years := select_period_in(name):
            periods[f"select-period: {years}"] = None
            continue
        if is_list(name):
            lists.setdefault(frozenset(causes_in(name) or moves_in(name)), spelt_list(name))
            continue
        spelling = name.strip().lower().replace("_", "-")
        spelling = _ALIASES.get(spelling, spelling)
        if spelling not in _NAMES:
            raise ValueError(
                f"unknown assumption {name!r}; choose from {', '.join(_NAMES)}, "
                "'select-period: 2', or a list such as 'causes: 1, 2' or 'states: 0->1, 0->2, 1->2'"
            )
        chosen.add(spelling)
    chosen -= {weaker for stronger, weaker in _IMPLIES if stronger in chosen}
    ordered = tuple(name for name in _NAMES if name in chosen)
    mortality = [name for name in ordered if name != "zero-interest"]
    if len(mortality) > 1:
        raise ValueError(f"{mortality[0]} and {mortality[1]} contradict each other; assume one")
    if len(periods) > 1:
        raise ValueError(f"{' and '.join(map(repr, periods))} contradict each other; give one")
    if len(lists) > 1:
        first, second, *_ = lists.values()
        raise ValueError(f"{first!r} and {second!r} contradict each other; give one list")
    if any(map(moves_in, lists.values())) and set(mortality) & set(BY_CAUSE):
        raise ValueError(f"{mortality[0]} is about causes of exit, not about a list of states")
    return (*ordered, *periods, *lists.values())


def mortality_assumption(assumptions: Iterable[str]) -> str | None:
    """The one law or fractional-age assumption among normalised names, if any."""
    return next((name for name in assumptions if name in _ON_MORTALITY), None)

"""The named assumptions on mortality and interest."""

from collections.abc import Iterable

FRACTIONAL_AGE = ("udd", "due", "balducci")
LAWS = ("de-moivre", "constant-force", "gompertz", "makeham")
ASSUMPTIONS = (*FRACTIONAL_AGE, *LAWS, "zero-interest")

_ALIASES = {"exponential": "constant-force"}
# The first of each pair is a special case of the second, which then adds nothing.
_IMPLIES = (("de-moivre", "udd"), ("gompertz", "makeham"))


def normalise_assumptions(names: Iterable[str] | str) -> tuple[str, ...]:
    """The standard names in a fixed order, with at most one on mortality.

    >>> normalise_assumptions(["zero-interest", "Exponential"])
    ('constant-force', 'zero-interest')
    """
    chosen = set()
    for name in [names] if isinstance(names, str) else names:
        spelling = name.strip().lower().replace("_", "-")
        spelling = _ALIASES.get(spelling, spelling)
        if spelling not in ASSUMPTIONS:
            raise ValueError(f"unknown assumption {name!r}; choose from {', '.join(ASSUMPTIONS)}")
        chosen.add(spelling)
    chosen -= {weaker for stronger, weaker in _IMPLIES if stronger in chosen}
    ordered = tuple(name for name in ASSUMPTIONS if name in chosen)
    mortality = [name for name in ordered if name != "zero-interest"]
    if len(mortality) > 1:
        raise ValueError(f"{mortality[0]} and {mortality[1]} contradict each other; assume one")
    return ordered


def mortality_assumption(assumptions: Iterable[str]) -> str | None:
    """The one law or fractional-age assumption among normalised names, if any."""
    return next((name for name in assumptions if name != "zero-interest"), None)

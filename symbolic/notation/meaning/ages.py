"""Whether d(u + t) names an age or is a product, going by the other ages of its statement."""

from __future__ import annotations

from moivre.symbolic.notation.meaning.context import Context
from moivre.symbolic.notation.meaning.indices import LIFE_LETTERS
from moivre.symbolic.notation.syntax.brackets import partners, top_level
from moivre.symbolic.notation.syntax.tree import Row

_COUNTS = frozenset("nmk")


def is_another_age(row: Row, context: Context) -> bool:
    """Whether it has just the letters of an age nearby, as u + t - 1 has beside l(u + t)."""
    letters = _letters(row)
    return bool(letters) and letters in _ages(context)


def resembles_an_age(row: Row, context: Context) -> bool:
    """Whether it has a letter of such an age, and lacks no x, y or z of it."""
    letters = _letters(row)
    ages = _ages(context) if letters else ()
    return any(age & letters and age.intersection(LIFE_LETTERS) <= letters for age in ages)


def may_be_an_age(letter: str, row: Row, context: Context) -> bool:
    """d(t + 1) is a plain product unless ages stand in brackets, and so is d(n - 1) beside l(x)."""
    letters = _letters(row)
    if letter not in ("d", "p", "q", "mu") or not letters:
        return False
    ages = _ages(context)
    if letters <= _COUNTS:
        return any(age.isdisjoint(LIFE_LETTERS) for age in ages)
    return bool(ages) or (letter != "d" and row.items[0][0].factors[0].token("NUMBER") != "1")


def _letters(row: Row) -> frozenset[str]:
    """Those of a row of bare letters and numbers; none if it holds a rate or anything else."""
    factors = [factor for term in row.items[0] for factor in term.factors]
    letters = frozenset(filter(None, (factor.token("LETTER") for factor in factors)))
    plain = all(f.bare and (f.token("LETTER") or f.token("NUMBER")) for f in factors)
    return letters if plain and letters.isdisjoint(("i", "v", "d", "delta")) else frozenset()


def _ages(context: Context) -> list[frozenset[str]]:
    """The letters of the age in each l(...), and in each symbol with semicolons but af and sf."""
    tokens, found = context.tokens, []
    for opener, closer in partners(tokens).items():
        head = [token.value for token in tokens[max(opener - 2, 0) : opener]]
        if not head or tokens[opener].value != "(" or head[-1].endswith("f"):
            continue
        inside = tokens[opener + 1 : closer]
        end = next((place for place in top_level(inside) if inside[place].value == ";"), None)
        if end or head[-1] == "l" or head == ["l", "'"]:
            found.append(frozenset(t.value for t in inside[:end] if t.type == "LETTER"))
    return found

"""A letter with everything written round it."""

from __future__ import annotations

from dataclasses import dataclass, replace

from moivre.symbolic.notation.syntax.tex import Token
from moivre.symbolic.notation.syntax.tree import Command, Factor, Row, Script
from moivre.symbolic.notation.syntax.vocabulary import BENEFIT_LETTERS, DECREMENT_LETTERS

ACCENTS = (
    *("bar", "ddot", "mathring", "hat", "tilde", "dot", "vec"),
    *("underline", "mathcal", "mathscr"),
)
_AFTER_THE_SYMBOL = ("!", "%", "o/oo", "|")


@dataclass(slots=True)
class Glyph:
    """``prefix`` is the I of (IA) or the a of (aq); ``trailing`` is a ! and what follows."""

    letter: str
    start: int
    end: int
    accent: str = ""
    prefix: Glyph | None = None
    left: tuple[Script, ...] = ()
    right: tuple[Script, ...] = ()
    trailing: tuple[Script, ...] = ()
    is_word: bool = False

    @property
    def low(self) -> Row | None:
        return _row(self.right, "_")

    @property
    def left_low(self) -> Row | None:
        row = _row(self.left, "|_")
        if row:
            bar = Token("SEPARATOR", "|", row.start, row.start)
            return Row(((), *row.items), (bar, *row.separators), row.start, row.end)
        return _row(self.left, "_")

    @property
    def left_high(self) -> Row | None:
        return _row(self.left, "^")

    @property
    def highs(self) -> list[Script]:
        return [script for script in self.right if script.kind in ("^", "^^")]

    @property
    def powers(self) -> list[Row]:
        return [script.row for script in self.highs]

    @property
    def plain(self) -> bool:
        """Whether nothing but a power stands round the letter."""
        undecorated = not (self.accent or self.prefix or self.left)
        return undecorated and len(self.highs) == len(self.right)

    def without_powers(self) -> Glyph:
        kept = (s for s in self.right if s.kind not in ("^", "^^") or s.row.separators)
        return replace(self, right=tuple(kept))

    def count(self, kind: str) -> int:
        return sum(script.kind == kind for script in self.right)

    def at(self) -> Row | None:
        return _row(self.right, "@")


def glyph_of(factor: Factor) -> Glyph | None:
    """The factor as a decorated letter, if it is one."""
    core = _core(factor)
    if core is None or (factor.bare and isinstance(factor.atom, Token)):
        return core
    kinds = [script.kind for script in factor.right]
    cut = next((p for p, kind in enumerate(kinds) if kind in _AFTER_THE_SYMBOL), len(kinds))
    right, accent = core.right + factor.right[:cut], core.accent
    if "°" in kinds and not accent:
        right, accent = tuple(script for script in right if script.kind != "°"), "mathring"
    return Glyph(
        core.letter,
        factor.start,
        factor.end,
        accent,
        core.prefix,
        factor.left + core.left,
        right,
        factor.right[cut:],
        core.is_word,
    )


def _core(factor: Factor) -> Glyph | None:
    atom = factor.atom
    if isinstance(atom, Token):
        if _is_l_printed_as_one(factor):
            return Glyph("l", atom.start, atom.end)
        is_name = atom.type in ("LETTER", "NAME")
        return (
            Glyph(atom.value, atom.start, atom.end, is_word=atom.type == "NAME")
            if is_name
            else None
        )
    if isinstance(atom, Command):
        return _accented(atom) if atom.name in ACCENTS else None
    if atom.opener != "(" or atom.closer != ")":
        return None
    inner = atom.row.factor
    if inner and [script.kind for script in factor.left] == ["^"] and not factor.script("_"):
        return _in_second_moment(inner, factor)
    if inner and isinstance(inner.atom, Command) and factor.script("_"):
        glyph = glyph_of(inner)
        return glyph if glyph and glyph.prefix else None
    return _two_letters(atom.row) if factor.script("_") else None


def _in_second_moment(inner: Factor, bracket: Factor) -> Glyph | None:
    """The brackets of ²(nE_x) only keep two left indices apart."""
    glyph = None if bracket.right else glyph_of(inner)
    return glyph if glyph and glyph.low and not (glyph.trailing or glyph.left_high) else None


def _is_l_printed_as_one(factor: Factor) -> bool:
    low = factor.script("_") if factor.token("NUMBER") == "1" else None
    if low is None or low.separators or low.empty:
        return False
    return low.items[0][0].factors[0].token("LETTER") in ("x", "y")


def _accented(command: Command) -> Glyph | None:
    row = command.rows[0]
    if row.factor:
        glyph = glyph_of(row.factor)
        if glyph and glyph.low and command.name == "underline":  # for emphasis
            return glyph
        return replace(glyph, accent=command.name) if glyph and not glyph.accent else None
    word = "".join(each.token("LETTER") or "?" if each.bare else "?" for each in row.factors)
    if command.name != "bar" and word.isalpha() and word.isupper():
        return Glyph(word, command.start, command.end, command.name, is_word=True)
    pair = _two_letters(row)
    if pair and pair.prefix and command.name == "bar":
        return replace(pair, accent="bar", prefix=replace(pair.prefix, accent="bar"))
    return None


def _two_letters(row: Row) -> Glyph | None:
    if len(row.factors) != 2 or row.factors[1].operation:
        return None
    first, second = map(glyph_of, row.factors)
    if first is None or second is None or second.low:
        return None
    is_british = first.letter == "a" and second.letter in DECREMENT_LETTERS
    is_british = is_british and first.plain and not (first.right or second.right)
    is_cover = first.letter in BENEFIT_LETTERS or (first.letter.isupper() and second.letter in "Aa")
    return replace(second, prefix=first) if is_british or is_cover else None


def joined(first: Glyph, second: Glyph | None) -> Glyph | None:
    """IA_x or Dä_x, typed without the brackets."""
    if second is None or first.letter not in ("I", "D") or first.right or first.end != second.start:
        return None
    if second.letter not in ("A", "a", "s") or second.prefix or second.left or not second.low:
        return None
    return replace(second, prefix=replace(first, left=()), left=first.left, start=first.start)


def _row(scripts: tuple[Script, ...], kind: str) -> Row | None:
    return next((script.row for script in scripts if script.kind == kind), None)

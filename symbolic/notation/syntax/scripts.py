"""Decides which letter each index belongs to: in ``v^t ~ _tp_x`` the second t is the p's."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from moivre.symbolic.notation.syntax.brackets import partners
from moivre.symbolic.notation.syntax.tex import Token
from moivre.symbolic.notation.syntax.vocabulary import BENEFIT_LETTERS, DECREMENT_LETTERS, WIDE

_CARRY_LEFT_INDEX = ("LETTER", "NAME", "UNARY", "OPEN")
_TAKE_LEFT_INDEX = frozenset("pqEVAaPdL")
_NEED_INDEX = frozenset((*"AaspqlEDNSCMRPVTKL", "mu"))
_OPERATOR, _PLAIN = "operator", "plain"


@dataclass(slots=True)
class _Base:
    """What an index would hang on: a letter, a big operator or something that takes none."""

    name: str | None = None
    scripts: set[str] = field(default_factory=set)
    awaits_letter: bool = False


def attach_scripts(tokens: Sequence[Token]) -> list[Token]:
    """Turn each SCRIPT that belongs to the next letter into a LEFT."""
    return _Attachment(tokens).run()


class _Attachment:
    def __init__(self, tokens: Sequence[Token]) -> None:
        self.tokens = [*tokens, Token("END", "", 0, 0)]
        self.pairs = partners(tokens)
        self.openers = {closer: opener for opener, closer in self.pairs.items()}
        self.result: list[Token] = []
        self.base = _Base()
        self.outer: list[_Base] = []
        self.left_marks: list[Token] = []

    def run(self) -> list[Token]:
        for position in range(len(self.tokens) - 1):
            token = self.tokens[position]
            if token.type == "SCRIPT":
                self.script(position)
            elif token.type in ("EMPTY", "HIDDEN"):
                continue
            elif token.type == "MARK" and token.value == "*" and self.leads_a_letter(position):
                self.left_marks.append(token)
            elif token.value not in ("|", "/") or not self.old_bar(position):
                self.follow(position)
                self.result.append(token)
                if token.type == "LETTER" and not self.outer:
                    self.result += self.left_marks
                    self.left_marks = []
        return self.result

    def leads_a_letter(self, position: int) -> bool:
        """Demographers put the star of a single-decrement table on the left."""
        is_left = self.base.name is None or self.tokens[position - 1].type == "EMPTY"
        following = self.tokens[self.after_scripts(position + 1)]
        return is_left and following.type == "LETTER" and not self.outer

    def follow(self, position: int) -> None:
        token = self.tokens[position]
        if token.type == "BEGIN":
            self.outer.append(self.base)
            self.base = _Base()
        elif token.type == "FINISH":
            self.base = self.outer.pop() if self.outer else _Base()
        elif token.type in ("LETTER", "NAME", "FUNCTION"):
            self.base = _Base(token.value)
        elif token.type == "UNARY":
            self.base = _Base(self.letter_at(position) or _PLAIN)
        elif token.type == "OPERATOR":
            self.base = _Base(_OPERATOR)
        elif token.type == "CLOSE":
            self.base = _Base("A" if self.closes_two_letters(position) else _PLAIN)
        elif token.type in ("NUMBER", "BINARY", "CONSTANT"):
            self.base = _Base(_PLAIN)
        elif token.type != "MARK":
            self.base = _Base()

    def closes_two_letters(self, position: int) -> bool:
        """Whether the bracket that ends here is a symbol such as (IA), which needs its index."""
        inner = self.tokens[self.openers.get(position, position) + 1 : position]
        letters = [token.value for token in inner if token.type == "LETTER"]
        if len(inner) == 2 and inner[0].value == "a":
            return inner[1].value in DECREMENT_LETTERS
        if len(letters) < 2 or letters[0] not in BENEFIT_LETTERS:
            return False
        last = [token for token in inner if token.type not in ("FINISH", "EMPTY")][-1]
        return last.type == "LETTER" and last.value in "AasPVZY" and inner[-2].type != "SIGN"

    def old_bar(self, position: int) -> bool:
        """Move the bar of ``{}_k|q_x`` or ``/_nA_x`` into the left index."""
        token = self.tokens[position]
        if token.value == "|" and self.base.name and self.has_limits(position + 1):
            self.result.append(token.beside("MARK", "|"))
            self.base = _Base(_OPERATOR)
            return True
        if self.base.awaits_letter:
            self.result.insert(-1, token.beside("SEPARATOR", "|"))
            return True
        term, letter = [*self.tokens[position + 1 : position + 3], token][:2]
        is_bare_term = term.type in ("LETTER", "NUMBER") and letter.type in ("LETTER", "OPEN")
        if token.value == "/" and self.base.name is None and not self.outer and is_bare_term:
            self.tokens[position + 1] = term.beside("EMPTY")
            self.result += [
                token.beside("LEFT", "|_"),
                term.beside("BEGIN"),
                term,
                term.beside("FINISH"),
            ]
            return True
        script = position + 1 + (self.tokens[position + 1].type == "EMPTY")
        if self.base.name is None and not self.outer and self.tokens[script].value == "_":
            self.tokens[position] = token.beside("EMPTY", "|")
            return True
        return False

    def has_limits(self, position: int) -> bool:
        """Whether what follows is as after the bar of F(t)|_0^n or of F'(t)|_{t=0}."""
        second = self.pairs.get(position + 1, position) + 1
        scripts = [t.value for t in self.tokens[position : second + 1][:: second - position]]
        is_point = scripts[:1] == ["_"] and any(
            t.value == "=" for t in self.tokens[position:second]
        )
        return not self.outer and (is_point or sorted(scripts) == ["^", "_"])

    def script(self, position: int) -> None:
        token = self.tokens[position]
        if self.is_left(position):
            empty = [t for t in self.tokens[max(position - 2, 0) : position] if t.type == "EMPTY"]
            barred = any(t.value for t in empty)
            token = replace(token, start=min(t.start for t in (token, *empty)))
            self.result.append(replace(token, type="LEFT", value="|_" if barred else token.value))
            self.base = _Base(awaits_letter=True)
            return
        repeated = token.value == "^" and "^" in self.base.scripts
        if repeated and self.tokens[position - 1].type == "HIDDEN":
            token = replace(token, value="^^")
        is_apart = token.padding or self.tokens[position - 1].type in ("EMPTY", "HIDDEN")
        if is_apart and "_" in self.base.scripts and self.tokens[position + 2].value == "1":
            self.tokens[position + 2].padding += WIDE  # it stands after the subscript
        self.base.scripts.add(token.value)
        self.result.append(token)

    def is_left(self, position: int) -> bool:
        token, base = self.tokens[position], self.base
        if base.name is None:
            return True
        end = self.pairs.get(position + 1, position)
        content = [t.value for t in self.tokens[position + 2 : end] if t.type == "SEPARATOR"]
        following = self.after_scripts(position)
        if self.tokens[following].type not in _CARRY_LEFT_INDEX or ":" in content:
            return False
        if token.padding or self.tokens[position - 1].type == "EMPTY":
            return True
        if token.value == "_" and "_" in base.scripts:
            return True
        if base.name == _OPERATOR or self.letter_at(following) not in _TAKE_LEFT_INDEX:
            return False
        clings = token.spaced and not self.tokens[following].spaced
        if token.value == "^":
            if clings and "^" not in base.scripts:
                token.doubt = "this superscript is read as a power of what precedes it"
            return token.spaced and "^" in base.scripts
        if base.name in _NEED_INDEX or not self.is_indexed(following):
            return False
        if base.name == _PLAIN or "|" in content:
            return True
        discount = base.name in ("v", "e") and "^" in base.scripts
        left = clings or (discount and self.tokens[position + 2].value not in ("i", "j", "@"))
        if left and not discount:
            token.doubt = "this index is read as belonging to the next letter"
        return left

    def after_scripts(self, position: int) -> int:
        for _ in range(4):
            if self.tokens[position].type == "SCRIPT":
                position = self.pairs.get(position + 1, position) + 1
            elif self.tokens[position].type == "EMPTY":
                position += 1
        bar = self.tokens[position].value
        is_old = bar == "|" or (bar == "/" and self.tokens[position + 1].value == "q")
        return position + (is_old and self.tokens[position - 1].type == "FINISH")

    def letter_at(self, position: int) -> str | None:
        """The letter here, under any accent."""
        token = self.tokens[position + 2 * (self.tokens[position].type == "UNARY")]
        return token.value if token.type == "LETTER" else None

    def is_indexed(self, position: int) -> bool:
        end = (
            self.pairs.get(position + 1, position)
            if self.tokens[position].type == "UNARY"
            else position
        )
        return self.tokens[end + 1].type == "SCRIPT"

"""Expands macros and drops noise, leaving the tokens that the grammar knows.

Every argument comes out between BEGIN and FINISH. What cannot be read becomes an ERROR token,
so that it costs one member of a chain and not the whole of it.
"""

from __future__ import annotations

import re
from dataclasses import replace
from functools import cache, partial
from string import ascii_letters

from moivre.symbolic.notation.limits import MAX_NESTING
from moivre.symbolic.notation.syntax import vocabulary
from moivre.symbolic.notation.syntax.packages import DEFAULTS, MACROS, PRINCIPLE
from moivre.symbolic.notation.syntax.tex import Macro, Parameter, Stream, Token, error_at
from moivre.symbolic.notation.syntax.tokens import scan
from moivre.symbolic.notation.syntax.words import read_text, read_word

_SCANNED = frozenset(("COMMAND", "CHAR", "WORD", "QUOTED", "PARAMETER"))
# What takes no argument is renamed in place.
_PLAIN = {
    **{("WORD", letter): ("LETTER", letter) for letter in ascii_letters},
    **{("CHAR", c): token for c, token in vocabulary.CHARACTERS.items() if c not in ("!=", "@")},
    **{
        ("COMMAND", name): token for name, token in vocabulary.SYMBOLS.items() if name not in MACROS
    },
}
_RAISED_MARKS = {"*": "*", "**": "**", "ast": "*", "star": "*", "'": "'", "prime": "'", "circ": "°"}
_ANY_STATE = ("bullet", "cdot", "centerdot")
_STACKED = ("overset", "stackrel", "accentset")
_STACKED_ACCENTS = {r"\circ": "mathring", "o": "mathring", "0": "mathring", "°": "mathring"}
_STACKED_ACCENTS |= {"..": "ddot", r"\cdot\cdot": "ddot", "-": "bar"}
_STYLE = re.compile(r"\\(text)?color\{[^{}]*\}|\\(script|text|math|tiny)[a-z]*|\\[,!]|[{}$\s]")
_INFIX = {"over": "frac", "choose": "binom", "atop": "overset", "\\": "overset"}
_SUPERSCRIPT = re.compile(r"\[\s*\(\s*\\?\w+\s*\)\s*\]")  # TeX skips a space before an option
_LONGEST_UNBRACED = 8
_WITH_COLUMNS = ("array", "tabular", "alignat", "alignedat")


def expand(text: str, names: frozenset[str] = frozenset()) -> list[Token]:
    r"""The tokens of ``text``, in which each of ``names`` is one symbol.

    >>> " ".join(token.value for token in expand(r"\left( \qx{x} \right)") if token.value)
    '( q _ x )'
    """
    return _Expansion(text, names).run()


@cache
def _macro(signature: str, latex: str) -> Macro:
    kinds = re.sub("(?<=m)o", "t", signature)  # an option that trails
    return Macro(tuple(map(Parameter, kinds)), scan(latex))


class _Expansion:
    def __init__(self, text: str, names: frozenset[str]) -> None:
        self.names = names
        self.text = text
        self.stream = Stream((), len(text))
        self.stream.push(scan(text))
        self.depth = 0
        self.typed = "\\" not in text

    def run(self) -> list[Token]:
        tokens = []
        spaced, padding = False, 0
        for token in self.stream:
            spaced, padding = spaced or token.spaced, padding + token.padding
            if token.type in _SCANNED and (plain := _PLAIN.get((token.type, token.value))):
                token.type, token.value = plain
            if token.type in _SCANNED:
                self.stream.push(self.replacement(token))
            elif token.type != "SPACE":
                token.spaced, token.padding = spaced, padding
                spaced, padding = False, 0
                tokens.append(token)
        return tokens

    def replacement(self, token: Token) -> list[Token]:
        """What one scanned token, with any arguments it takes, turns into."""
        if token.type == "WORD":
            return read_word(token, self.text, self.names)
        if token.type == "COMMAND":
            return self.command(token)
        if token.type == "QUOTED":
            return [token.beside("NAME", token.value)]
        character = token.value
        if character == "!=" and not self.typed and not token.spaced:
            return [token.beside("MARK", "!"), token.beside("SEPARATOR", "=")]
        if character == "@" and self.stream.peek().is_char("{"):
            opener, *rate, closer = self.stream.enclosed()
            bracketed = [opener.beside("OPEN", "("), *rate, closer.beside("CLOSE", ")")]
            return [token.beside("SEPARATOR", "@"), *bracketed]
        if character in vocabulary.CHARACTERS:
            return [token.beside(*vocabulary.CHARACTERS[character])]
        if character in ("_", "^", "**"):
            return self.script(token)
        if character == "{":
            self.stream.push([token])
            return self.group()
        if character == "}":
            raise error_at(token, "this } closes nothing")
        if character.startswith("..."):
            return [token.beside("CONSTANT", "dots")]
        if character in "~$":
            return [_space(token, 2 * (character == "~"))]
        return [token.beside("ERROR", f"the character {character!r} has no meaning here")]

    def command(self, token: Token) -> list[Token]:
        name = self.with_stars(token.value)
        if name in MACROS:
            return self.macro(token, name)
        if name in vocabulary.STRUCTURES:
            head = token.beside(*vocabulary.STRUCTURES[name])
            second = head.type == "BINARY"
            return [head, *self.wrapped(token), *(self.wrapped(token) if second else ())]
        if name in vocabulary.SYMBOLS:
            return [token.beside(*vocabulary.SYMBOLS[name])]
        if name in vocabulary.SPACES or name in vocabulary.NOISE:
            return [_space(token, vocabulary.SPACES.get(name, 0))]
        if name in vocabulary.DELIMITER_SIZES:
            if self.stream.peek().is_char("."):
                self.stream.pop()
            return []
        if name in vocabulary.TEXT_COMMANDS or name in vocabulary.NAME_COMMANDS:
            inner = self.argument(token)
            return read_text(replace(token, end=self.stream.reached), inner, self.text, self.names)
        return self.layout_command(token)

    def layout_command(self, token: Token) -> list[Token]:
        name = token.value
        if name in _STACKED or name == "underset":
            return self.stacked(token)
        if name == "not" and self.stream.peek().is_char("="):
            return [Token("SEPARATOR", "!=", token.start, self.stream.pop().end)]
        if name == "substack":
            inner = self.argument(token)
            if any(piece.value in ("ne", "neq", "not") for piece in inner):  # tests, not a stack
                return [t.beside("CHAR", ",") if t.value == "\\" else t for t in inner]
            return self.infix_fraction(token, inner) or inner
        if name in ("underbrace", "overbrace"):
            inner = self.argument(token)
            if self.stream.peek().is_char("_^"):
                self.argument(self.stream.pop())
            return inner
        if name in ("begin", "end"):
            environment = self.source(self.argument(token)).rstrip("*")
            if name == "begin" and environment in _WITH_COLUMNS:
                self.argument(token)
            kind = "ENTER" if name == "begin" else "LEAVE"
            return [Token(kind, environment, token.start, self.stream.reached)]
        arguments: list[Token] = []
        while self.stream.peek().is_char("{"):
            arguments += self.stream.enclosed()
        if not any(each.is_char("=<>") for each in arguments):  # such a sign is no link of a chain
            self.stream.push(arguments)
        return [token.beside("ERROR", f"the command \\{name} is not known")]

    def with_stars(self, name: str) -> str:
        while (star := self.stream.peek()).value in ("*", "**") and not star.spaced:
            if name + star.value not in MACROS:
                break
            name += self.stream.pop().value
        return name

    def macro(self, token: Token, name: str) -> list[Token]:
        signature, latex = MACROS[name]
        arguments = _macro(signature, latex).arguments(token, partial(self.parameter, token))
        if name in DEFAULTS and not arguments[0]:
            arguments[0] = [token.beside("DIGITS", DEFAULTS[name])]
        if name == "actsymb" and arguments[2]:
            latex = PRINCIPLE
        if name == "enclose" and self.source(arguments[0]) != "actuarial":
            latex = "{#2}"
        use = Token("COMMAND", name, token.start, max(self.stream.reached, token.end))
        return list(_macro(signature, latex).expansion(use, arguments))

    def parameter(self, owner: Token, kind: str) -> list[Token]:
        if kind in "ot":
            return self.option(trailing=kind == "t")
        opener = self.stream.peek()
        is_given = kind == "m" or (opener.is_char("{") and not opener.spaced)
        return self.argument(owner) if is_given else []

    def option(self, trailing: bool) -> list[Token]:
        """An argument in square brackets. After the last brace, a sum in them is a factor."""
        opener = self.stream.peek()
        if not opener.is_char("["):
            return []
        tokens = self.stream.enclosed()
        is_factor = any(token.is_char("+-_") for token in tokens)
        if trailing and (
            is_factor or (opener.spaced and not _SUPERSCRIPT.fullmatch(self.source(tokens)))
        ):
            self.stream.push(tokens)
            return []
        return tokens[1:-1]

    def argument(self, owner: Token) -> list[Token]:
        token = self.stream.peek()
        if token.is_char("{"):
            return self.stream.enclosed()[1:-1]
        if token.is_char("(") and owner.value in ("_", "^", "**", "sqrt"):
            return self.stream.enclosed()
        if token.type in ("END", "FINISH") or token.is_char("}_^"):
            raise error_at(owner, "an argument is missing after this")
        if token.type == "COMMAND":
            self.depth += 1
            if self.depth > MAX_NESTING:
                raise error_at(token, f"commands are nested more than {MAX_NESTING} deep")
            tokens = self.command(self.stream.pop())
            self.depth -= 1
            return tokens
        whole = token.value in vocabulary.WORDS and len(token.value) > 1
        if token.type in ("WORD", "DIGITS") and not whole:
            return [self.pop_character()]
        return [self.stream.pop()]

    def pop_character(self) -> Token:
        """The first letter or digit of the next token, which is all that TeX takes."""
        token = self.stream.pop()
        if len(token.value) == 1:
            return token
        self.stream.reached = cut = min(token.start + 1, token.end)
        self.stream.push([Token(token.type, token.value[1:], cut, token.end)])
        return Token(token.type, token.value[0], token.start, cut, spaced=token.spaced)

    def wrapped(self, owner: Token, inner: list[Token] | None = None) -> list[Token]:
        start = min(self.stream.peek().start, owner.end)
        inner = self.argument(owner) if inner is None else inner
        end = self.stream.reached
        return [Token("BEGIN", "", start, start), *inner, Token("FINISH", "", end - 1, end)]

    def script(self, token: Token) -> list[Token]:
        inner = self.script_argument(token)
        marks = []
        is_low_star = token.value == "_" and [each.value for each in inner] in (["*"], ["ast"])
        if is_low_star:
            inner = [inner[0].beside("NAME", "*")]
        elif len(inner) == 1 and inner[0].is_char("+-"):
            inner = [inner[0].beside("NAME", inner[0].value)]
        elif len(inner) == 2 and inner[1].value in _ANY_STATE and token.value == "^":
            inner = [inner[0], inner[1].beside("NAME", "•")]
        elif token.value == "_":
            inner = self.as_subscript(inner)
        else:
            inner = _with_signs_as_labels(inner)
            for side in (0, -1):
                while (
                    inner and inner[side].value in _RAISED_MARKS and not _is_on_letter(inner, side)
                ):
                    mark = inner.pop(side)
                    marks += [mark.beside("MARK", sign) for sign in _RAISED_MARKS[mark.value]]
        if all(piece.value in vocabulary.SPACES or piece.is_char("~") for piece in inner):
            return marks
        head = token.beside("SCRIPT", "_" if token.value == "_" else "^")
        return [head, *self.wrapped(token, self.infix_fraction(token, inner) or inner), *marks]

    def as_subscript(self, inner: list[Token]) -> list[Token]:
        """A slash at either end is the bar of older books, and ``_x^1`` an x under a 1."""
        for side in (0, -1) if inner else ():
            if inner[side].is_char("/"):
                inner[side] = inner[side].beside("CHAR", "|")
        opening = [t for t in inner[:10] if not t.is_char("{}")][:4]
        if [t.value for t in opening[::2]] == ["_", "^"] and opening[-1].value == "1":
            rest = inner[inner.index(opening[-1]) + 1 :]
            depth = sum(t.is_char("}") - t.is_char("{") for t in rest)
            return [opening[1], opening[2], opening[3], *rest[depth:]]
        return inner

    def script_argument(self, owner: Token) -> list[Token]:
        """As TeX takes it, but typed text also has ``v^10``, ``v^-n`` and ``q_[x]``."""
        token = self.stream.peek()
        if token.type == "DIGITS":
            return [self.stream.pop()]
        if token.type == "COMMAND" and token.value in _RAISED_MARKS:
            return [self.stream.pop()]
        if token.is_char("-") and self.stream.peek(1).type in ("DIGITS", "WORD", "COMMAND"):
            return [self.stream.pop(), *self.script_argument(owner)]
        if token.is_char("["):
            return self.stream.enclosed()
        inner = self.argument(owner)
        following = self.stream.peek()
        if token.value in ("overline", "bar") and following.is_char("|"):
            inner.append(self.stream.pop())
        elif token.type == "WORD" and token.value[:2] == "xy" and self.typed:
            inner.append(self.pop_character())
        return inner + self.unbraced_term() if owner.value == "_" else inner

    def unbraced_term(self) -> list[Token]:
        """The rest of ``a_x:n|``, typed with no blank and no braces."""
        if self.typed and self.stream.peek().is_char(":"):
            for length in range(1, _LONGEST_UNBRACED):
                if self.stream.peek(length).spaced:
                    break
                if self.stream.peek(length).is_char("|"):
                    return [self.stream.pop() for _ in range(length + 1)]
        return []

    def group(self) -> list[Token]:
        """Braces that are no argument: the page does not show them."""
        opener, *inner, closer = self.stream.enclosed()
        if fraction := self.infix_fraction(opener, inner):
            return fraction
        outer = _outermost(inner)
        if not inner or inner[0].is_char("_^"):
            return [opener.beside("EMPTY"), *inner]
        is_sum = any(0 < p < len(inner) - 1 and inner[p].is_char("+-") for p in outer)
        if is_sum and (self.typed or self.stream.peek().is_char("^")):
            return [opener.beside("OPEN", "("), *inner, closer.beside("CLOSE", ")")]
        if is_sum and inner[0].value not in ("color", "relax"):
            return [opener.beside("HIDDEN", "{"), *inner, closer.beside("HIDDEN", "}")]
        return [*inner, closer.beside("HIDDEN")] if self.stream.peek().is_char("^") else inner

    def infix_fraction(self, owner: Token, inner: list[Token]) -> list[Token]:
        r"""``a \over b`` or ``n \choose k``, if that is what fills a group."""
        is_infix = any(token.value in _INFIX for token in inner)
        for position in _outermost(inner) if is_infix else ():
            name = inner[position].value
            stacks = name != "\\" or owner.value == "substack"
            if inner[position].type == "COMMAND" and name in _INFIX and stacks:
                head = owner.beside("BINARY", _INFIX[inner[position].value])
                above, below = inner[:position], inner[position + 1 :]
                return [head, *self.wrapped(owner, above), *self.wrapped(owner, below)]
        return []

    def stacked(self, token: Token) -> list[Token]:
        """One thing over another: an accent, a note on a sign or an order of death."""
        above, below = self.argument(token), self.argument(token)
        note = self.source(above)
        if len(below) == 1:
            sign = below[0]
            table = vocabulary.CHARACTERS if sign.type == "CHAR" else vocabulary.SYMBOLS
            kind, relation = table.get(sign.value, (sign.type, sign.value))
            if kind == "SEPARATOR" and relation in vocabulary.RELATIONS:
                end = self.stream.reached
                return [Token(kind, relation, token.start, end), Token("NOTE", note, end, end)]
        if token.value == "underset":
            return [token.beside("ERROR", "what stands under a symbol is not read")]
        if accent := _STACKED_ACCENTS.get(_STYLE.sub("", note)):
            return [token.beside("UNARY", accent), *self.wrapped(token, below)]
        head = token.beside("BINARY", "overset")
        return [head, *self.wrapped(token, above), *self.wrapped(token, below)]

    def source(self, tokens: list[Token]) -> str:
        return self.text[tokens[0].start : tokens[-1].end].strip() if tokens else ""


def _outermost(tokens: list[Token]) -> list[int]:
    """The positions of the scanned tokens that stand outside every bracket."""
    positions, depth = [], 0
    for position, token in enumerate(tokens):
        if token.is_char("{(["):
            depth += 1
        elif token.is_char("})]"):
            depth -= 1
        elif depth == 0:
            positions.append(position)
    return positions


def _space(token: Token, width: int) -> Token:
    return Token("SPACE", "", token.start, token.end, padding=width)


def _with_signs_as_labels(inner: list[Token]) -> list[Token]:
    """The sign that ends a label, as in (RG+), adds nothing."""
    return [
        token.beside("NAME", token.value)
        if token.is_char("+-") and before.type == "WORD" and after.is_char("),")
        else token
        for before, token, after in zip(
            inner[:1] + inner, inner, inner[1:] + inner[-1:], strict=False
        )
    ]


def _is_on_letter(superscript: list[Token], side: int) -> bool:
    """Whether a last prime or star belongs to what is before it there, as in v^{n'}."""
    if side == 0 or len(superscript) < 2:
        return False
    before = superscript[-2]
    return before.value not in (")", "1", *_RAISED_MARKS, *vocabulary.SPACES)

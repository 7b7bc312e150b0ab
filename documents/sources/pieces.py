"""Cutting a formula at everything that may separate two statements."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

from moivre.documents.sources.tokens import SourceStream, spell, trim
from moivre.symbolic.notation.syntax.tex import ENVIRONMENT, Token

Separator = Literal["row", "cell", "gap", "comma", "stop", "words"]

_EQUALS = r"=|:=|=:|==|~=|[≈≡≃≅≐]|\\(?:equiv|approx|simeq|cong|doteq|coloneqq|triangleq|approxeq)"
EQUALITY = re.compile(rf"{_EQUALS}|\\(?:overset|stackrel|underset)\{{.*\}}\{{(?:{_EQUALS})\}}")
COMPARISON = re.compile(r"[<>≤≥≠∈]|[<>!]=|\\(?:[lg]e|[lg]eq(?:slant)?|[lg]t|neq?|in|notin)")
OPERATOR = re.compile(r"[-+*/−·×]|\\(?:cdot|times|div|pm)")
OPENING = {"(", "[", r"\{", r"\lbrack", r"\lbrace"}
CLOSING = {")", "]", r"\}", r"\rbrack", r"\rbrace"}
WIDE_SPACES = {"\\ ", r"\;", "~"}
_LONG_SPACE = 12

_STOP = re.compile(
    r"[;⇒⇔→∴]|<?=>|\\(?:(?:[lL]ong)?(?:[lL]eft)?[rR]ightarrow|implies|iff|therefore|to|because)"
)
_UNCHECKED = {r"\to", r"\rightarrow", r"\longrightarrow", "→", r"\sim", "∼", r"\propto", "∝"}
_GAPS = {r"\quad", r"\qquad", r"\hfill", r"\enspace"}
_ROWS = {"\\\\", r"\cr", r"\newline", r"\tabularnewline"}
_SPACE = re.compile(r"\s+|~|\\[\s,;:!]|\\(?:display|text)style")
_IGNORED = {r"\nonumber", r"\notag", r"\hline", r"\qedhere", r"\displaybreak", r"\allowbreak", "$"}
_IGNORED |= {r"\checkmark", r"\qed", r"\blacksquare", r"\toprule", r"\midrule", r"\bottomrule"}
_WITH_ARGUMENT = {r"\label", r"\tag", r"\vspace", r"\phantom", r"\vphantom", r"\hphantom"}
_WITH_ARGUMENT |= {r"\footnote", r"\cline", r"\noalign", r"\eqno"}
_TEXT = re.compile(r"\\(?:text(?:rm|it|bf|normal|sf|up)?|mbox|hbox|emph|mathrm)")
_FRAMES = {r"\boxed": 0, r"\fbox": 0, r"\lefteqn": 0, r"\mathrel": 0, r"\ensuremath": 0}
_FRAMES |= {r"\textcolor": 1, r"\colorbox": 1, r"\color": 1, r"\mathbf": 0, r"\underline": 0}
_ROWS_ONLY = re.compile(r"(?:[A-Za-z]*(?:align|eqn|equation|gather|multline|split|math)|empheq).*")
_ARGUMENTS = re.compile(r"(?:array|alignat|alignedat|IEEEeqnarray|tabular|empheq)\*?")
_BRACE = {r"\left", r"\{", r"\lbrace", r"\Bigg", r"\bigg", "."}
_SCRIPTS = ("_", "^")
_EQUATION_ROW = re.compile(
    r"[\s&]*(?:(?!\\(?:q?quad|text|mbox|hspace|[ ;])|(?<!\\),|\b(?:if|for|si)\b)[^&;~=])+"
    r"&?\s*(?:=|\\approx)"
)
_CURRENCY = re.compile(r"[A-Z]{0,2}(?:\\\$|[€£]|USD|EUR|GBP|MXN)|")
_SHORT_WORDS = {"y", "e", "o", "or", "et", "ou", "où", "if", "si", "se", "so", "as", "by"}
_OPERATOR_NAMES = {"var", "cov", "exp", "log", "min", "max", "lim", "prob", "inf", "sup"}


@dataclass
class Piece:
    """A stretch of a formula, the separators before it, and any words among them."""

    column: int = 0
    after: set[Separator] = field(default_factory=set)
    words: str = ""
    tokens: list[Token] = field(default_factory=list)
    closing: str = ""
    """Those of ``words`` that close the row above."""
    closing_column: int = 0
    sign: Token | None = None
    """A relation before it that is not checked, such as an arrow."""


@lru_cache(maxsize=4096)
def is_blank(text: str) -> bool:
    return bool(_SPACE.fullmatch(text))


@lru_cache(maxsize=4096)
def is_equality(text: str) -> bool:
    return bool(EQUALITY.fullmatch(text))


@lru_cache(maxsize=4096)
def is_relation(text: str) -> bool:
    return is_equality(text) or bool(COMPARISON.fullmatch(text))


@lru_cache(maxsize=4096)
def nesting(previous: str, text: str) -> tuple[int, int]:
    """How a token changes the depth of groups and of brackets."""
    if previous in (r"\left", r"\right") and not text.isspace():
        return 0, 1 if previous == r"\left" else -1
    opens, closes = text.startswith(("{", r"\begin{")), text.startswith(("}", r"\end{"))
    return opens - closes, (text in OPENING) - (text in CLOSING)


@lru_cache(maxsize=4096)
def _is_ordinary(text: str) -> bool:
    """Whether a token can have no part in the layout."""
    return text[0] not in "\\&,{$∀∼∝#" and text != "(" and not _STOP.fullmatch(text)


def outermost(tokens: Iterable[Token]) -> list[int]:
    """The positions of the tokens that are inside no group, bracket or environment."""
    positions = []
    groups = brackets = 0
    previous = ""
    for position, token in enumerate(tokens):
        group, bracket = nesting(previous, token.value)
        if group:
            groups = max(0, groups + group)
        elif bracket and not groups:
            brackets = max(0, brackets + bracket)
        elif not (groups or brackets):
            positions.append(position)
        previous = previous if token.value.isspace() else token.value
    return positions


def cut(tokens: Iterable[Token]) -> list[Piece]:
    """The pieces of a formula, without labels and layout. The last may hold only words."""
    return _Cutter(SourceStream(tokens)).run()


class _Cutter:
    def __init__(self, stream: SourceStream) -> None:
        self._stream = stream
        self._pieces = [Piece()]
        self._groups = self._brackets = 0
        self._previous = ""
        self._in_index = False  # whether the last group was a subscript or a superscript
        self._last = ""  # the last token of this statement that is not space or a sized brace

    def run(self) -> list[Piece]:
        for token in self._stream:
            if is_relation(token.value) and not (self._groups or self._brackets):
                self._part_a_letter(token.value)
            if _is_ordinary(token.value):
                self._keep(token)
            elif token.value in _IGNORED or self._skip_label(token):
                continue
            elif self._groups or not (self._separates(token) or self._unwraps(token)):
                self._keep(token)
        for piece in self._pieces:
            piece.tokens = trim(piece.tokens, is_blank)
        return self._pieces

    def _keep(self, token: Token) -> None:
        text = token.value
        tokens = self._pieces[-1].tokens
        if not tokens and is_blank(text):
            return
        group, bracket = nesting(self._previous, text)
        self._previous = self._previous if text.isspace() else text
        if group:
            self._in_index = self._in_index if self._groups else self._last in _SCRIPTS
            self._groups = max(0, self._groups + group)
        elif bracket and not self._groups:
            self._brackets = max(0, self._brackets + bracket)
        if not is_blank(text) and (text not in _BRACE or self._last == r"\right"):
            self._last = text
        tokens.append(token)

    def _part_a_letter(self, sign: str) -> None:
        r"""In ``a = b \; t > 0`` the t begins a condition, though no comma says so."""
        tokens = trim(self._pieces[-1].tokens, is_blank)
        before = trim(tokens[:-1], is_blank)
        if not before or not re.fullmatch("[a-z]", tokens[-1].value):
            return
        spaces = sum(each.value in WIDE_SPACES for each in tokens[len(before) :])
        is_condition = not is_equality(sign) or re.match(r"\d,\d", self._stream.following())
        last = before[-1].value
        is_whole = not (is_relation(last) or OPERATOR.fullmatch(last)) and _is_equation(before)
        if spaces >= (1 if is_condition else 3) and is_whole:
            self._pieces[-1].tokens = before
            self._separate("comma")
            self._keep(tokens[-1])
            self._keep(tokens[-1].beside("CHAR", " "))

    def _separate(self, separator: Separator, words: str = "") -> None:
        piece = self._pieces[-1]
        column = 0 if separator == "row" else piece.column + (separator == "cell")
        if piece.tokens:
            piece = Piece()
            self._pieces.append(piece)
        if separator == "row" and "row" not in piece.after and len(self._pieces) > 1:
            piece.closing, piece.closing_column = piece.words, piece.column
        piece.column = column
        piece.after.add(separator)
        piece.words = f"{piece.words} {words}".strip()
        if separator == "row":
            self._brackets = 0
        if separator in ("stop", "words") or (separator == "row" and not self._is_open()):
            self._last = ""

    def _is_open(self) -> bool:
        return is_relation(self._last) or bool(OPERATOR.fullmatch(self._last))

    def _follows_command(self) -> bool:
        return self._last[:1] == "\\" and not is_relation(self._last)

    def _skip_label(self, token: Token) -> bool:
        if token.value in _WITH_ARGUMENT:
            self._stream.accept("*")
            self._stream.argument()
            return True
        following = self._stream.following() if token.value in ("(", r"\#", "#") else ""
        if token.value == "(" and following in (r"\#", "#"):  # bookdown: (\#eq:name)
            return any(inner.value == ")" for inner in self._stream)
        if token.value != "(" and following.startswith(("(", r"\left")):  # Word: #(1)
            return any(inner.value.endswith(")") for inner in self._stream)
        return False

    def _separates(self, token: Token) -> bool:
        text, stream = token.value, self._stream
        if text in _ROWS:
            spacing = stream.optional()
            if spacing is not None and not re.fullmatch(
                r"[-\d. ]*(?:pt|e[mx]|[cm]m|in|\\\w+)", spell(spacing)
            ):
                stream.push([token.beside("CHAR", "["), *spacing, token.beside("CHAR", "]")])
            self._separate("row")
        elif text == "&":
            self._separate("cell")
        elif text in (r"\intertext", r"\shortintertext"):
            self._separate("row", spell(stream.argument()))
        elif environment := ENVIRONMENT.fullmatch(text):
            return self._lays_out(environment[1], environment[2])
        elif self._brackets:
            return False
        elif text in _GAPS or text == r"\hspace" or self._is_long_space(text):
            if text == r"\hspace":
                stream.accept("*")
                stream.argument()
            self._separate("gap")
        elif text == ",":
            self._separate("comma")
        elif text in _UNCHECKED:
            self._separate("stop", "distributed as" if text in (r"\sim", "∼") else "")
            self._pieces[-1].sign = token
        elif _STOP.fullmatch(text) or text == r"\xrightarrow":
            self._separate("stop")
        elif text in (r"\forall", "∀"):
            self._separate("words", "for")
        else:
            return bool(_TEXT.fullmatch(text)) and self._is_remark(token)
        return True

    def _is_long_space(self, text: str) -> bool:
        """Word sets equations apart with a run of blanks. A short run only places a script."""
        before = self._pieces[-1].tokens[-_LONG_SPACE:] if text in WIDE_SPACES else []
        is_long = sum(each.value in WIDE_SPACES for each in before) == _LONG_SPACE
        return is_long and not self._groups

    def _lays_out(self, action: str, name: str) -> bool:
        """Whether an environment arranges whole statements, and is not a case or a matrix."""
        tokens = self._pieces[-1].tokens
        if name in ("pmatrix", "bmatrix") and action == "begin" and not self._holds_equations(name):
            return False
        if action == "end":
            if self._stream.accept(r"\right"):
                self._stream.argument()
        else:
            braced = any(token.value in _BRACE for token in trim(tokens, is_blank)[-1:])
            if "gap" in self._pieces[-1].after and not tokens and not self._is_open():
                self._last = ""
            if self._last and (braced or not _ROWS_ONLY.fullmatch(name)):
                if not (_ends_in_equality(tokens) and self._holds_equations(name)):
                    return False
                while not is_equality(tokens[-1].value):
                    tokens.pop()
                self._separate("stop")
                self._pieces[-1].sign, tokens = tokens.pop(), []
            if not self._last:
                tokens.clear()
                self._brackets = 0
            if self._stream.following() == "[" and name.startswith(("array", "aligned", "empheq")):
                self._stream.optional()
            if _ARGUMENTS.fullmatch(name):
                self._stream.argument()
        self._separate("row")
        return True

    def _holds_equations(self, name: str) -> bool:
        """Whether each row of the environment ahead is an equation, and not a value and a case."""
        ahead = []
        for token in self._stream:
            ahead.append(token)
            if token.value == rf"\end{{{name}}}":
                break
        self._stream.push(ahead)
        rows = spell(ahead[position] for position in outermost(ahead)).split("\\\\")
        return all(_EQUATION_ROW.match(row) for row in rows if row.strip())

    def _is_remark(self, command: Token) -> bool:
        """Whether ``\\text{...}`` is words beside the formula, and not a name inside it."""
        inside = self._stream.group()
        if inside is None:
            return False
        words, following = spell(inside), self._stream.following()
        if words in (".", ",", ";"):
            self._separate("comma")
            return True
        if _CURRENCY.fullmatch(words):
            return True
        starts = not self._last and following != "-"
        related = is_relation(following) or OPERATOR.fullmatch(following) or following == "&"
        piece = self._pieces[-1]
        heads_cell = not piece.tokens and piece.after & {"cell", "gap"} and is_equality(following)
        is_operand = self._is_open() or (starts and related) or heads_cell or self._last in _SCRIPTS
        spaced = " " in words or len(trim(inside)) < len(inside)
        alone = spaced or not self._pieces[-1].tokens
        if is_operand or not _is_wordy(command.value, words, following, spaced, alone):
            self._stream.push(_braced(inside, command))
            return False
        self._separate("words", words)
        return True

    def _unwraps(self, token: Token) -> bool:
        """Open a box or colour that holds a whole equation, and make a noted sign one token."""
        if token.value in (r"\overset", r"\stackrel", r"\underset"):
            return self._noted_sign(token)
        if token.value == "{":
            return self._opens_group(token)
        if token.value not in _FRAMES:
            return False
        stream, colour = self._stream, []
        if _FRAMES[token.value]:
            stream.optional()
            colour = _braced(stream.argument(), token)
        if token.value == r"\color":
            return True
        inside = stream.argument()
        whole = token.value == r"\lefteqn" or _is_equation(inside)
        stream.push(inside if whole else [*colour, *_braced(inside, token)])
        return whole

    def _noted_sign(self, command: Token) -> bool:
        note, sign = self._stream.argument(), self._stream.argument()
        if not is_equality(spell(sign)):
            self._stream.push([*_braced(note, command), *_braced(sign, command)])
            return False
        self._keep(
            Token(
                "CHAR",
                f"{command.value}{{{spell(note)}}}{{{spell(sign)}}}",
                line=trim(sign)[0].line,
            )
        )
        return True

    def _opens_group(self, brace: Token) -> bool:
        """Braces round a whole equation or a sign, and the empty pair of ``={}``, mean nothing."""
        stream = self._stream
        is_argument = self._last in (*_SCRIPTS, "]") or (self._last == "}" and not self._in_index)
        if self._brackets or is_argument or self._follows_command():
            return False
        stream.push([brace])
        inside = stream.group()
        if inside is None:
            stream.pop()
            return False
        empty = not inside and is_relation(self._last) and stream.following() not in ("_", "^")
        if empty or _is_equation(inside):
            stream.push(inside)
            return True
        stream.push(_braced(inside, brace)[1:])
        return False


def _is_wordy(command: str, words: str, following: str, spaced: bool, alone: bool) -> bool:
    """Not so for Var, a unit letter or the name of a function."""
    if not re.search(r"[^\W\d_]", words) or (words in ("e", "y", "o") and not alone):
        return False
    is_letter = len(words) == 1 or words.startswith("\\")
    if command == r"\mathrm" and (is_letter or not (spaced or words.islower())):
        return False
    if spaced:
        return True
    known = words.lower() in _SHORT_WORDS or words.endswith((":", ".", ","))
    long = len(words) > 2 and words.lower() not in _OPERATOR_NAMES
    return (known or long) and following[:1] not in ("(", "[", "_", "^") and following != r"\left"


def _ends_in_equality(tokens: list[Token]) -> bool:
    last = trim(tokens, lambda text: text in _BRACE or is_blank(text))[-1:]
    return any(is_equality(token.value) for token in last)


def _braced(tokens: list[Token], at: Token) -> list[Token]:
    return [at.beside("CHAR", "{"), *tokens, at.beside("CHAR", "}")]


def _is_equation(tokens: list[Token]) -> bool:
    if any(token.value.startswith(r"\begin{align") for token in tokens[:2]):
        return True
    return any(EQUALITY.fullmatch(tokens[position].value) for position in outermost(tokens))

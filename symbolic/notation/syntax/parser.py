"""Builds the tree of prepared tokens by recursive descent.

The grammar is ``tests/symbolic/notation/grammar.lark``, and a test compares this parser with
Lark's. That one takes five times as long, a tenth of a whole check.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from moivre.symbolic.notation.errors import ReadError, Retyping
from moivre.symbolic.notation.syntax.brackets import partners
from moivre.symbolic.notation.syntax.tex import Token
from moivre.symbolic.notation.syntax.tree import Bracket, Command, Factor, Row, Script, Term

_SINGLE = frozenset(("NUMBER", "LETTER", "NAME", "CONSTANT", "FUNCTION", "OPERATOR"))
_ARGUMENTS = {"UNARY": 1, "BINARY": 2}
_STARTS_FACTOR = _SINGLE | {"LEFT", "OPEN", *_ARGUMENTS}
_SIZE = re.compile(r"\\(?:left|right|[bB]igg?[lr]?)\s*$")
_MOST_STRAYS = 3
_END = Token("END", "", 0, 0)


def parse(tokens: Sequence[Token], text: str) -> Row:
    """The tree of a run of tokens, which must not be empty."""
    parser = _Parser(tokens, text)
    row = parser.row()
    if parser.next is not _END:
        raise parser.unexpected()
    row.start, row.end = tokens[0].start, max([token.end for token in tokens])
    return row


class _Parser:
    def __init__(self, tokens: Sequence[Token], text: str) -> None:
        self._tokens, self._text = tokens, text
        self._waiting = [_END, *reversed(tokens)]
        self.next = self._waiting.pop()

    def _take(self, kind: str = "") -> Token:
        token = self.next
        if kind and token.type != kind:
            raise self.unexpected()
        self.next = self._waiting.pop()
        return token

    def unexpected(self) -> ReadError:
        return _unexpected(self._tokens, len(self._tokens) - len(self._waiting), self._text)

    def row(self) -> Row:
        items, separators = [self._terms()], []
        while self.next.type == "SEPARATOR":
            separators.append(self._take())
            items.append(self._terms())
        return Row(tuple(items), tuple(separators), 0, 0)

    def _terms(self) -> tuple[Term, ...]:
        terms = []
        while self.next.type == "SIGN" or self.next.type in _STARTS_FACTOR:
            negative = False
            while self.next.type == "SIGN":
                negative ^= self._take().value == "-"
            terms.append(Term(negative, self._product()))
        return tuple(terms)

    def _product(self) -> tuple[Factor, ...]:
        factors = [self._factor()]
        while self.next.type == "OPERATION" or self.next.type in _STARTS_FACTOR:
            operation = self._take().value if self.next.type == "OPERATION" else ""
            negated = self.next.type == "SIGN" and self._take().value == "-"
            factor = self._factor()
            factor.operation, factor.negated = operation, negated
            factors.append(factor)
        return tuple(factors)

    def _factor(self) -> Factor:
        left: list[Script] = []
        right: list[Script] = []
        while self.next.type == "LEFT":
            left.append(self._script())
        atom = self._take() if self.next.type in _SINGLE else self._compound()
        while self.next.type in ("SCRIPT", "MARK"):
            right.append(self._script() if self.next.type == "SCRIPT" else self._mark())
        start, end = atom.start, atom.end
        for script in left + right:
            start, end = min(start, script.start), max(end, script.end)
        return Factor(atom, tuple(left), tuple(right), start, end)

    def _script(self) -> Script:
        head = self._take()
        row, end = self._argument()
        return Script(head.value, row, head.start, max(end, head.end))

    def _mark(self) -> Script:
        mark = self._take()
        return Script(mark.value, Row(((),), (), mark.start, mark.end), mark.start, mark.end)

    def _compound(self) -> Bracket | Command:
        if count := _ARGUMENTS.get(self.next.type):
            head = self._take()
            rows, ends = zip(*(self._argument() for _ in range(count)), strict=True)
            return Command(head.value, rows, head.start, max(head.end, *ends))
        opener, row, closer = self._take("OPEN"), self.row(), self._take("CLOSE")
        inner = _placed(row, opener.end, closer.start)
        return Bracket(opener.value, inner, closer.value, opener.start, closer.end)

    def _argument(self) -> tuple[Row, int]:
        begin, row, finish = self._take("BEGIN"), self.row(), self._take("FINISH")
        return _placed(row, begin.start, finish.end), finish.end


def _placed(row: Row, start: int, end: int) -> Row:
    start = row.items[0][0].start if row.items[0] else start
    end = row.items[-1][-1].end if row.items[-1] else end
    row.start, row.end = min(start, end), end
    return row


def _unexpected(tokens: Sequence[Token], position: int, text: str) -> ReadError:
    token = tokens[min(position, len(tokens) - 1)]
    if token.type in ("ERROR", "AMBIGUOUS"):
        spelling = text[token.start : token.end]
        return ReadError(token.value, text, token.start, token.end, spelling, token.type != "ERROR")
    pairs = partners(tokens)
    unclosed = [t for p, t in enumerate(tokens[:position]) if t.type == "OPEN" and p not in pairs]
    retypings: tuple[Retyping, ...] = ()
    ended = position == len(tokens) or token.type in ("CLOSE", "FINISH", "SEPARATOR")
    if token.type == "CLOSE" and position < len(tokens) and position not in pairs.values():
        reason = "this bracket closes nothing"
        strays = (t for p, t in enumerate(tokens) if t.type == "CLOSE" and p <= position)
        retypings = tuple(_left_out(each, text) for each in [*strays][: -_MOST_STRAYS - 1 : -1])
    elif ended and unclosed:
        end = token.start if position < len(tokens) else token.end
        token, reason = unclosed[-1], "this bracket is never closed"
        closed = Retyping(end, end, ")", "its open bracket closed")
        retypings = closed, _left_out(token, text)
    elif ended:
        token, reason = tokens[max(position - 1, 0)], "something is missing after this"
    elif token.type == "PROSE":
        reason = "words stand inside the formula"
    else:
        reason = f"{text[token.start : token.end]} cannot stand here"
        retypings = (_left_out(token, text),) * (token.type == "OPERATION")
    return ReadError(reason, text, token.start, token.end, retypings=retypings)


def _left_out(token: Token, text: str) -> Retyping:
    is_sized = _SIZE.search(text, 0, token.start)
    start = is_sized.start() if is_sized else token.start
    return Retyping(start, token.end, " ", f"a stray {text[token.start : token.end]} left out")

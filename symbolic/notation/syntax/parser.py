"""Runs the LALR grammar over prepared tokens and builds the tree."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import lark

from moivre.symbolic.notation.errors import ReadError
from moivre.symbolic.notation.syntax.brackets import partners
from moivre.symbolic.notation.syntax.tokens import Token
from moivre.symbolic.notation.syntax.tree import Bracket, Command, Factor, Row, Script, Term


def parse(tokens: Sequence[Token], text: str) -> Row:
    """The tree of a run of tokens, which must not be empty."""
    parser = _parser().parse_interactive("")
    for position, token in enumerate(tokens):
        try:
            parser.feed_token(token)  # type: ignore[arg-type]
        except lark.UnexpectedToken:
            raise _unexpected(tokens, position, text) from None
    try:
        row: Row = parser.feed_token(lark.Token("$END", ""))
    except lark.UnexpectedToken:
        raise _unexpected(tokens, len(tokens), text) from None
    return replace(row, start=tokens[0].start, end=max(token.end for token in tokens))


@cache
def _parser() -> lark.Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return lark.Lark(grammar, start="row", parser="lalr", lexer="basic", transformer=_Builder())


def _unexpected(tokens: Sequence[Token], position: int, text: str) -> ReadError:
    token = tokens[min(position, len(tokens) - 1)]
    if token.type in ("ERROR", "AMBIGUOUS"):
        spelling = text[token.start : token.end]
        return ReadError(token.value, text, token.start, token.end, spelling, token.type != "ERROR")
    pairs = partners(tokens)
    unclosed = [t for p, t in enumerate(tokens[:position]) if t.type == "OPEN" and p not in pairs]
    ended = position == len(tokens) or token.type in ("CLOSE", "FINISH", "SEPARATOR")
    if token.type == "CLOSE" and position < len(tokens) and position not in pairs.values():
        reason = "this bracket closes nothing"
    elif ended and unclosed:
        token, reason = unclosed[-1], "this bracket is never closed"
    elif ended:
        token, reason = tokens[max(position - 1, 0)], "something is missing after this"
    elif token.type == "PROSE":
        reason = "words stand inside the formula"
    else:
        reason = f"{text[token.start : token.end]} cannot stand here"
    return ReadError(reason, text, token.start, token.end)


class _Builder(lark.Transformer[Any, Row]):
    def row(self, children: list[Any]) -> Row:
        items: list[tuple[Term, ...]] = [()]
        separators = []
        for child in children:
            if isinstance(child, Token):
                separators.append(child)
                items.append(())
            else:
                items[-1] = child
        return Row(tuple(items), tuple(separators), 0, 0)

    def terms(self, children: list[Any]) -> tuple[Term, ...]:
        terms, negative = [], False
        for child in children:
            if isinstance(child, Token):
                negative ^= child.value == "-"
            else:
                terms.append(Term(negative, child))
                negative = False
        return tuple(terms)

    def product(self, children: list[Any]) -> tuple[Factor, ...]:
        factors, operation, negated = [], "", False
        for child in children:
            if isinstance(child, Factor):
                child.operation, child.negated = operation, negated
                factors.append(child)
                operation, negated = "", False
            elif child.type == "SIGN":
                negated = child.value == "-"
            else:
                operation = child.value
        return tuple(factors)

    def factor(self, children: list[Any]) -> Factor:
        if len(children) == 1:
            return Factor(children[0], (), (), children[0].start, children[0].end)
        count = next(p for p, child in enumerate(children) if not isinstance(child, Script))
        right = tuple(
            Script(c.value, Row(((),), (), c.start, c.end), c.start, c.end)
            if isinstance(c, Token)
            else c
            for c in children[count + 1 :]
        )
        start, end = min(c.start for c in children), max(c.end for c in children)
        return Factor(children[count], tuple(children[:count]), right, start, end)

    def right(self, children: list[Any]) -> Script:
        head, (row, end) = children
        first = row.items[0][0].factors[0].atom if row.items[0] else None
        padding = first.padding if isinstance(first, Token) else 0
        return Script(head.value, row, head.start, max(end, head.end), padding)

    left = right

    def bracket(self, children: list[Any]) -> Bracket:
        opener, row, closer = children
        inner = _placed(row, opener.end, closer.start)
        return Bracket(opener.value, inner, closer.value, opener.start, closer.end)

    def command(self, children: list[Any]) -> Command:
        head, *arguments = children
        end = max(head.end, *(end for _, end in arguments))
        return Command(head.value, tuple(row for row, _ in arguments), head.start, end)

    def argument(self, children: list[Any]) -> tuple[Row, int]:
        begin, row, finish = children
        return _placed(row, begin.start, finish.end), finish.end


def _placed(row: Row, start: int, end: int) -> Row:
    start = row.items[0][0].start if row.items[0] else start
    end = row.items[-1][-1].end if row.items[-1] else end
    row.start, row.end = min(start, end), end
    return row

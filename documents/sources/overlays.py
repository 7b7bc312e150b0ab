"""A formula on slides, as it stands once all of it has been uncovered."""

from __future__ import annotations

import re
from collections.abc import Sequence

from moivre.documents.sources.tokens import SourceStream
from moivre.symbolic.notation.syntax.tex import Token

OVERLAY = re.compile(r"\\(?:pause|only|uncover|visible|onslide|alert|alt|structure)(?![A-Za-z])")
_LONGEST_RANGE = 12  # tokens


def without_overlays(tokens: Sequence[Token]) -> list[Token]:
    r"""Beamer's commands, with the last of several ``\only`` and the first choice of ``\alt``."""
    stream, kept = SourceStream(tokens), []
    for token in stream:
        if not OVERLAY.fullmatch(token.value):
            kept.append(token)
            continue
        slides = _slides(stream)
        if token.value == r"\pause" or stream.following() != "{":
            continue
        shown = stream.argument()
        if token.value == r"\alt":
            stream.argument()
        is_replaced = token.value == stream.following() == r"\only" and "->" not in slides
        stream.push([] if is_replaced else shown)
    return kept


def _slides(stream: SourceStream) -> str:
    """The <2-> after a command, if it has one."""
    taken: list[Token] = []
    for token in stream if stream.following().startswith("<") else ():
        taken.append(token)
        if token.value.endswith(">"):
            return "".join(each.value for each in taken)
        if len(taken) > _LONGEST_RANGE:
            break
    stream.push(taken)
    return ""

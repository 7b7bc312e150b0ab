"""A series with dots whose terms differ in a raised cause or state, written as its sum."""

from __future__ import annotations

import re
from itertools import product

_DOTS = re.compile(r"\\[lc]?dots|\.\.\.|…")
_LAST_LABEL = re.compile(r"\^\{?\(?\w?([kmnr])(?![A-Za-z])")
_IDLE = re.compile(r"\s|~|\\[,;! ]|\\cdot|\\times|\{\}")


def as_total(text: str) -> str | None:
    r"""
    >>> as_total(r"q_x^{(1)} + q_x^{(2)} + \dots + q_x^{(m)}")
    '\\sum_{j=1}^{m} q_x^{(j)}'
    """
    head, *tails = _DOTS.split(text)
    index = next((letter for letter in "jk" if letter not in text), None)
    if len(tails) != 1 or index is None:
        return None
    plus = "+" * head.rstrip().endswith("+")
    last = re.sub(r"^\s*(?:\+|\\cdot|\\times)?\s*", "", tails[0])
    for found, first, count in product(_LAST_LABEL.finditer(last), (0, 1), (1, 2, 3)):
        before, after = last[: found.start(1)], last[found.end(1) :]
        printed = "".join(f"{before}{first + n}{after}{plus}" for n in range(count))
        if _IDLE.sub("", printed) == _IDLE.sub("", head):
            operator = r"\sum" if plus else r"\prod"
            return f"{operator}_{{{index}={first}}}^{{{found[1]}}} {before}{index}{after}"
    return None

"""MathML that a browser can break over lines, which it never does inside one ``<math>``."""

from __future__ import annotations

from itertools import accumulate, pairwise
from xml.etree.ElementTree import Element, SubElement, tostring

from defusedxml.ElementTree import fromstring

_NAMESPACE = ' xmlns="http://www.w3.org/1998/Math/MathML"'
_RELATIONS = frozenset("=≈<>≤≥≠")
_TERMS = frozenset("+−∧∨")
_DEPTH = {"(": 1, "[": 1, ")": -1, "]": -1}
_BOX = '<span style="display:inline-block;max-width:100%">{}</span>'

# The places to break, best first: some signs, and whether they count inside brackets.
_BREAKS = ((_RELATIONS, False), (_TERMS, False), (_TERMS | frozenset("·⋅"), True))


def breakable(mathml: str) -> str:
    """HTML for the output of ``write``. It breaks before a relation, or else between terms."""
    (row,) = fromstring(mathml.replace(_NAMESPACE, "", 1))
    return _boxes(list(row), 0, row[0])


def _boxes(parts: list[Element], level: int, first: Element) -> str:
    """A box goes whole to the next line before anything inside it breaks."""
    if level == len(_BREAKS):
        return _math(parts, parts[0] is first)
    runs = [_boxes(run, level + 1, first) for run in _split(parts, *_BREAKS[level])]
    return runs[0] if len(runs) == 1 else _BOX.format("".join(runs))


def _split(parts: list[Element], signs: frozenset[str], inside: bool) -> list[list[Element]]:
    depths = accumulate(_DEPTH.get(_sign(part), 0) for part in parts)
    starts = [
        place
        for place, (part, depth) in enumerate(zip(parts, depths, strict=True))
        if place and _sign(part) in signs and (inside or depth == 0)
    ]
    return [parts[start:end] for start, end in pairwise([0, *starts, len(parts)])]


def _sign(part: Element) -> str:
    """The operator that the part is; a closing bracket may carry scripts."""
    if part.tag in ("msub", "msup", "msubsup"):
        return _sign(part[0]) if part[0].text in (")", "]") else ""
    return (part.text or "") if part.tag == "mo" and part.get("form") != "prefix" else ""


def _math(run: list[Element], opens_line: bool) -> str:
    math = Element("math", displaystyle="true")
    if not opens_line:
        SubElement(math, "mi")  # the sign keeps the spacing that it has between two terms
    math.extend(run)
    return tostring(math, encoding="unicode", short_empty_elements=False)

"""MathML that a browser can break over lines, which it never does inside one ``<math>``."""

from __future__ import annotations

from itertools import pairwise
from xml.etree.ElementTree import Element, SubElement, tostring

from defusedxml.ElementTree import fromstring

_NAMESPACE = ' xmlns="http://www.w3.org/1998/Math/MathML"'
_RELATIONS = frozenset("=≈<>≤≥≠")
_BREAKS = _RELATIONS | frozenset("+−·⋅∧∨")
_SIDE = '<span style="display:inline-block;max-width:100%">{}</span>'


def breakable(mathml: str) -> str:
    """HTML for the output of ``write``: it breaks before a relation, or else before any sign."""
    (row,) = fromstring(mathml.replace(_NAMESPACE, "", 1))
    parts = list(row)
    sides = _split(parts, _RELATIONS)
    return "".join(
        _SIDE.format("".join(_math(run, run[0] is parts[0]) for run in _split(side, _BREAKS)))
        for side in sides
    )


def _split(parts: list[Element], signs: frozenset[str]) -> list[list[Element]]:
    starts = [
        place
        for place, part in enumerate(parts)
        if place and part.tag == "mo" and part.text in signs and part.get("form") != "prefix"
    ]
    return [parts[start:end] for start, end in pairwise([0, *starts, len(parts)])]


def _math(run: list[Element], opens_line: bool) -> str:
    math = Element("math", displaystyle="true")
    if not opens_line:
        SubElement(math, "mi")  # the sign keeps the spacing that it has between two terms
    math.extend(run)
    return tostring(math, encoding="unicode", short_empty_elements=False)

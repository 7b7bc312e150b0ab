"""MathML Core, which every browser draws, by way of latex2mathml.

Browsers have no ``menclose``, and stretch a bar only with a mathematics font, so the angle and
long bars are drawn as borders. A user's text never passes through the LaTeX converter.
"""

from __future__ import annotations

import unicodedata
from copy import deepcopy
from html import unescape
from itertools import pairwise
from xml.etree.ElementTree import Element, SubElement, tostring

from latex2mathml.converter import convert_to_element

from moivre.symbolic.notation.writing.latex import Latex

_RULE = "max(1px,0.06em) solid"
_BAR = f"border-top:{_RULE};padding-top:0.18em"
_ANGLE = f"{_BAR};border-right:{_RULE};padding-right:0.2em;padding-left:0.06em"
_ACCENTS = frozenset("¨¯˚^~˙")
_ABOVE_ITALIC = "padding-bottom:0.09em;position:relative;left:0.05em"
_SCRIPTS = ("msub", "msup", "msubsup")
_TIGHT = frozenset(":@|/*!")
_SIGNS = frozenset("=<>≤≥≠≈([⌊⌈,;")


class MathML(Latex):
    def __init__(self) -> None:
        self._words: list[tuple[str, str]] = []

    def word(self, text: str) -> str:
        return self._set_aside("mtext", text)

    def operator(self, name: str) -> str:
        return r"\lim\limits" if name == "lim" else self._set_aside("mi", name)

    def _set_aside(self, tag: str, text: str) -> str:
        self._words.append((tag, "".join(c if c.isprintable() else "\ufffd" for c in text)))
        return rf"\text{{{len(self._words) - 1}}}"

    def unbroken(self, written: str) -> str:
        return f"{{{written}}}"

    def angle(self, term: str) -> str:
        return rf"\boxed{{{term}}}"

    def finish(self, written: str) -> str:
        math = convert_to_element(written, display="block")
        for element in math.iter():
            element.text = element.text and unescape(element.text)  # left as references
        for element in list(math.iter()):
            self._restore_word(element)
            _draw_lines(element)
            _set_accent(element)
            _set_spacing(element)
        for element in list(math.iter()):
            _align_left_scripts(element)
        return tostring(math, encoding="unicode", short_empty_elements=False)

    def _restore_word(self, element: Element) -> None:
        if element.tag == "mtext" and element.text and element.text.isdigit():
            element.tag, element.text = self._words[int(element.text)]
            if element.tag == "mi":
                element.set("mathvariant", "normal")


def _redraw(element: Element, style: str) -> None:
    element.tag, element.attrib = "mrow", {"style": style}
    del element[1:]


def _draw_lines(element: Element) -> None:
    if element.tag == "menclose":
        _redraw(element, _ANGLE)
    elif element.tag == "mover" and element[1].text == "―":
        _redraw(element, _BAR)
    elif element.tag == "mtd":
        element.set("style", "text-align:left;text-align:-webkit-left")


def _set_accent(element: Element) -> None:
    if element.tag == "mover" and element[1].text in _ACCENTS:
        element.set("accent", "true")
        element[1].attrib = {"stretchy": "false", "style": _ABOVE_ITALIC}
        element[1].attrib |= {"lspace": "0", "rspace": "0"}


def _set_spacing(element: Element) -> None:
    """Space signs as TeX does: none inside scripts, and none after a leading minus."""
    if element.tag in ("mi", "mo") and element.text in _TIGHT:
        element.tag = "mo"
        element.attrib |= {"lspace": "0", "rspace": "0"}
    elif element.text == "∞":
        element.tag = "mi"
    elif element.tag == "mi" and _is_greek_capital(element.text or ""):
        element.set("mathvariant", "normal")
    elif element.tag in (*_SCRIPTS, "munder", "munderover"):
        for sign in (mo for script in element[1:] for mo in script.iter("mo")):
            sign.attrib |= {"lspace": "0", "rspace": "0"}
    for before, sign in pairwise(element):
        if sign.text == "−" and before.tag == "mo" and before.text in _SIGNS:
            sign.set("form", "prefix")


def _align_left_scripts(row: Element) -> None:
    """Hang left indices on an unseen copy of the letter, level with the right ones.

    Chromium leaves a gap after ``mmultiscripts`` as wide as the right index.
    """
    for left, symbol in pairwise(row):
        if left.tag in _SCRIPTS and left[0].tag == "mrow" and len(left[0]) == 0:
            left[0] = Element("mpadded", width="0")
            letter = symbol[0] if symbol.tag in _SCRIPTS else symbol
            SubElement(left[0], "mphantom").append(deepcopy(letter))


def _is_greek_capital(text: str) -> bool:
    return len(text) == 1 and unicodedata.name(text, "").startswith("GREEK CAPITAL")

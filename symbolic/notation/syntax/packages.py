r"""Built-in macros: actuarialsymbol, actuarialangle, lifecon, common shorthands, and wrappers.

Each has a signature (``m`` an argument, ``o`` one in square brackets and ``g`` one in braces that
may be left out) and a replacement in simpler LaTeX. Stars are part of the name.
"""

from __future__ import annotations

Macros = dict[str, tuple[str, str]]

_INSURANCE = {"": "%s", "*": r"\bar{%s}"}
_ANNUITY = {**_INSURANCE, "**": r"\ddot{%s}"}


def _principal_symbols() -> Macros:
    letters = {f"{letter}x": letter for letter in "lLdDpqE"}
    letters |= {f"{letter}ringx": rf"\mathring{{{letter}}}" for letter in "ea"}
    for names, accents in (("APVW", _INSURANCE), ("as", _ANNUITY)):
        letters |= {f"{a}x{stars}": form % a for a in names for stars, form in accents.items()}
    return {
        name: ("oomo", f"{{}}_{{#1}}^{{#2}}{letter}_{{#3}}^{{#4}}")
        for name, letter in letters.items()
    }


def _premiums_and_reserves() -> Macros:
    return {
        name + stars: ("oomo", f"{{}}_{{#1}}^{{#2}}{form % letter}^{{#4}}(#3)")
        for name, letter in (("premium", "P"), ("reserve", "V"), ("paidup", "W"))
        for stars, form in _INSURANCE.items()
    }


def _varying_benefits() -> Macros:
    steps = {"": "%s", "b": r"\bar{%s}", "m": "%s^{(m)}"}
    return {
        f"{first}{step}{second}{stars}": ("g", f"({pace % first} {form % second})_{{#1}}")
        for first in "ID"
        for step, pace in steps.items()
        for second, accents in (("A", _INSURANCE), ("a", _ANNUITY), ("s", _ANNUITY))
        for stars, form in accents.items()
    }


def _precedence_numbers() -> Macros:
    macros = {"nthtop": ("omm", r"\overset{#2}{#3}")}
    for number, names in enumerate((("i", "first"), ("ii", "second"), ("iii", "third")), 1):
        macros |= {f"{name}top": ("m", rf"\overset{{{number}}}{{#1}}") for name in names}
    # Alone, a 1 below a life says what a 1 above it does. Two marks together are not read.
    macros["ibottom"] = macros["firstbottom"] = macros["itop"]
    return macros | {f"{name}*": macro for name, macro in macros.items()}


_ACTUARIALSYMBOL = {
    **_principal_symbols(),
    **_premiums_and_reserves(),
    **_varying_benefits(),
    **_precedence_numbers(),
    "actsymb": ("ooommo", "{}_{#1}^{#2}#4_{#5}^{#6}"),
    "twoletsymb": ("omm", "(#2#3)"),
    "term": ("mm", r"\overset{1}{#1}:\angl{#2}"),
    "termxn": ("", r"\term{x}{n}"),
    "pureendow": ("mm", r"#1:\overset{1}{\angl{#2}}"),
    "pureendowxn": ("", r"\pureendow{x}{n}"),
    "endow": ("mm", r"#1:\angl{#2}"),
    "endowxn": ("", r"\endow{x}{n}"),
    "joint": ("m", r"\overline{#1}"),
}
# \actsymb with its third option, as in \actsymb[t][][V]{A}{x}.
PRINCIPLE = "{}_{#1}^{#2}#3^{#6}(#4_{#5})"

_ACTUARIALANGLE = {
    **{f"angl{letter}": ("", rf"\angl{{{letter}}}") for letter in "nrk"},
    "actuarialangle": ("m", r"\angl{#1}"),
    "overanglebracket": ("m", "(#1)"),
    "group": ("m", "(#1)"),
    "enclose": ("mm", r"\angl{#2}"),
}

_LIFECON = {
    "lcroof": ("m", r"\angl{#1}"),
    "lcterm": ("mmm", r"#1_{\term{#2}{#3}}"),
    "lcend": ("mmm", r"#1_{\pureendow{#2}{#3}}"),
    "lcfirst": ("ommm", r"#2_{\overset{#1}{#3}#4}"),
    "lcsecond": ("ommm", r"#2_{#3\overset{#1}{#4}}"),
    "termins": ("mm", r"A_{\term{#1}{#2}}"),
    "terminsc": ("mm", r"\bar{A}_{\term{#1}{#2}}"),
    "insend": ("mm", r"A_{\endow{#1}{#2}}"),
    "insendc": ("mm", r"\bar{A}_{\endow{#1}{#2}}"),
    "pureendc": ("mm", "{}_{#2}E_{#1}"),
    "pureend": ("mm", r"A_{\pureendow{#1}{#2}}"),
    "anndue": ("mm", r"\ddot{a}_{\endow{#1}{#2}}"),
    "annimm": ("mm", r"a_{\endow{#1}{#2}}"),
    "anncon": ("mm", r"\bar{a}_{\endow{#1}{#2}}"),
}

DEFAULTS = {"lcfirst": "1", "lcsecond": "2"}
"""The first option of a macro, where it is not empty when left out."""

# What authors define in a preamble that is often in another file.
_SHORTHANDS = {
    "E": ("", "E"),
    "esp": ("m", "E[#1]"),
    "variance": ("m", r"\Var[#1]"),
    "covar": ("m", r"\Cov[#1]"),
    "prob": ("m", r"\Pr[#1]"),
    "e": ("m", "e^{#1}"),
    "derivee": ("m", r"\frac{\partial}{\partial #1}"),
    **dict.fromkeys(("annu", "annuity", "actuarial", "angle"), ("m", r"\angl{#1}")),
    **dict.fromkeys(("dd", "diff", "ud"), ("", "d")),
}

_WRAPPERS = (
    "mathbf mathbb mathds mathbbm boldsymbol bm pmb boxed fbox ensuremath smash mathop mathord "
    "mathrel mathbin mathclap mathllap mathrlap cancel bcancel xcancel emph num"
)
_DROPPED = "label tag tag* footnote intertext shortintertext require vphantom eqref ref vspace"
_LATEX = {
    **dict.fromkeys(_WRAPPERS.split(), ("m", "{#1}")),
    **dict.fromkeys(_DROPPED.split(), ("m", "")),
    **dict.fromkeys(("phantom", "hphantom", "hspace", "hspace*"), ("m", "~~~")),
    **dict.fromkeys(("textcolor", "colorbox"), ("omm", r"{\relax#3}")),
    "color": ("om", ""),
    "colorlet": ("mm", ""),
    "rule": ("omm", ""),
    "prescript": ("mmm", "{}^{#1}_{#2}#3"),
    "ell": ("g", "l_{#1}"),
    "stackon": ("omm", r"\overset{#3}{#2}"),
    "raisebox": ("mm", "{#2}"),
    "leftidx": ("mmm", "{}#1#2#3"),
    "sideset": ("mmm", "{}#1#3#2"),
    "leftindex": ("", "{}"),
    "sqrt": ("om", r"\root{#1}{#2}"),
}

MACROS = _ACTUARIALSYMBOL | _ACTUARIALANGLE | _LIFECON | _SHORTHANDS | _LATEX

"""The table, the rate and the other values that a text gives in words."""

from __future__ import annotations

import re
from collections.abc import Iterator

from moivre.proofs.problems.assumption_words import in_plain_letters

_TABLES = {
    "sssm": r"\bss(?:sm|lt)\b|standard select (?:and ultimate )?(?:life table|survival model)"
    r"|(?:modelo|tabla|tabua|modele|table) (?:\w+ ){0,2}sele[ct]\w+ (?:estandar|standard|padrao)",
    "sult": r"\bsu(?:lt|sm)\b|standard ultimate (?:life|survival|mortality)"
    r"|(?:modelo|tabla|tabua|modele|table) (?:\w+ ){0,2}ultim[aeo] (?:estandar|standard|padrao)",
    "ilt": r"\bilt\b|illustrative (?:life |mortality )?table"
    r"|(?:tabla|tabua|table) (?:de \w+ )?ill?ustrativ[ae]",
    "cso1980": r"cso[ -]?(?:19)?80|1980 cso",
}
_ANY_TABLE = re.compile("|".join(_TABLES.values()))  # one search rules most lines out
_TYPED_VALUE = re.compile(
    r"(?<![^\s(])([a-zωδμ]) ?= ?(-?\d+(?:[.,]\d+)?) ?(\\?%)?(?![\w/^*+-]| [-+*/] ?\d)"
)
_RATE = re.compile(
    r"(?<![\d.,])(?:(\d{1,2}(?:[.,]\d{1,4})?) ?(?:\\?%|per ?cent\b|por ciento|prozent)"
    r"|(0?\.\d{2,5}|0,\d{2,5})(?!\d|[.,]\d| ?\\?%))"
)
_FEW_WORDS = r"(?: [a-z'.]+){0,5}[ :=]*$"
_INTEREST = r"(?:interest|interes|interet|juros|\w*zins\w*|(?:tasa|taxa|taux|tipo) te[ch]+ni\w+)"
_FORCE = r"(?:force|fuerza|forca|intensi\w+) (?:of |de |d')"
_NAMED = (
    (r"\delta", re.compile(rf"(?:{_FORCE}{_INTEREST}|zinsintensitat){_FEW_WORDS}")),
    (
        r"\mu",
        re.compile(rf"(?:constant\w* {_FORCE}mortal\w+|{_FORCE}mortal\w+ const\w+){_FEW_WORDS}"),
    ),
    ("d", re.compile(rf"(?:rate of discount|(?:tasa|taxa|taux) d[e'] ?\w?esc\w+){_FEW_WORDS}")),
    ("i", re.compile(rf"(?:{_INTEREST}|effective (?:annual )?rate){_FEW_WORDS}")),
)
_THEN_INTEREST = re.compile(rf"(?:,? (?!and|of )[a-z'.]+){{0,4}} (?:d')?{_INTEREST}")
_AT = re.compile(
    r"\b(?:at|al|au?|zu|bei|mit)(?: (?:an? |the |la |un )?\w*(?:rate of|t[a]\w+ del?))? $"
    r"|\b(?:a rate of|una? ta(?:ux|sa) del?|uma taxa de) $"
)
_YEARLY = re.compile(
    r" ?(?:$|[.,;:)]|p\.? ?a\b|per (?:annum|year)|a year|an+u|ef+e[ck]tiv|and |to )"
)
_NO_INTEREST = re.compile(
    r"increas|decreas|grow|inflat|infla[cç]|expens|tax\b|commission|bonus|escalat|index|coupon"
    r"|laps|surrender|withdraw|confiden|signific|salar|crec|cresc|croi|gasto|frais|steig|kosten"
)
_TIMES_A_YEAR = {"half|semi|semest|halbj": 2, "quarter|trimest|viertelj": 4, "month|mens|monat": 12}
_NOMINAL = re.compile(r"nominal|convertib|compound|capitali[sz]")
_NOT_YEARLY = re.compile("|".join(["continu", *_TIMES_A_YEAR]))
_CLAUSE = re.compile(r"[.;] (?<!p\.a\. )|, (?:and|with) | and (?=\w)")
_YEARS = {"one": 1, "two": 2, "three": 3, "un": 1, "dos": 2, "deux": 2, "dois": 2, "tres": 3}
_COUNT = rf"(\d|{'|'.join(_YEARS)})"
_SELECT_PERIOD = re.compile(
    rf"\b{_COUNT}[- ]years? select|(?:select(?:ion)? period|period[eo] (?:de )?selec\w+)"
    rf"(?: [a-z]+){{0,2}} {_COUNT} (?:year|an)"
)


def table_in(text: str) -> str | None:
    plain = in_plain_letters(text)
    if not _ANY_TABLE.search(plain):
        return None
    return next((name for name, words in _TABLES.items() if re.search(words, plain)), None)


def end_of_selection(years: int) -> str:
    return f"q_{{[x]+{years}}} = q_{{x+{years}}}"


def years_of_selection(text: str) -> int | None:
    found = _SELECT_PERIOD.search(in_plain_letters(text)) if "elec" in text else None
    years = found and (found[1] or found[2])
    return (_YEARS.get(years) or int(years)) if years else None


def values_in(text: str, before: str = "", after: str = "") -> list[tuple[str, str, int]]:
    r"""Values typed without mathematics, and where: n = 20, or a rate in words.

    >>> values_in("una tasa de interés del 4,5 % efectivo anual, con n=20")
    [('n', '20', 50), ('i', '4,5\\%', 0)]
    >>> values_in(r"6\%", before="Interest is", after="convertible monthly.")
    [('i^{(12)}', '6\\%', 0)]
    """
    typed = _TYPED_VALUE.finditer(text) if "=" in text else []
    values = [(each[1], each[2] + r"\%" * bool(each[3]), each.start()) for each in typed]
    if re.search(r"%|cent|zent|[.,]\d\d", text):
        stated = {value for _, value, _ in values}
        rates = _rates_in(*(in_plain_letters(each) for each in (text, before[-80:], after[:60])))
        values += ((name, value, 0) for name, value in rates if value not in stated)
    return values


def _rates_in(text: str, before: str, after: str) -> Iterator[tuple[str, str]]:
    for found in _RATE.finditer(text):
        lead = _CLAUSE.split(f"{before} {text[: found.start()]}"[-80:])[-1]
        rest = _CLAUSE.split(f"{text[found.end() :]} {after}"[:60])[0].rstrip()
        name = next((name for name, words in _NAMED if words.search(lead)), None)
        is_likely = found[1] and _AT.search(lead) and _YEARLY.match(rest)
        if not name and (_THEN_INTEREST.match(rest) or is_likely):
            name = None if _NO_INTEREST.search(lead + rest) else "i"
        if name in ("i", "d"):
            name = _as_paid(name, f"{lead[-40:]} {' '.join(rest.split()[:4])}")
        if name:
            yield name, found[2] or rf"{found[1]}\%"


def _as_paid(name: str, words: str) -> str | None:
    """None for a rate that is neither effective for a year nor plainly nominal."""
    if not (_NOT_YEARLY.search(words) or "nominal" in words):
        return name
    times = [count for said, count in _TIMES_A_YEAR.items() if re.search(said, words)]
    return f"{name}^{{({times[0]})}}" if len(times) == 1 and _NOMINAL.search(words) else None

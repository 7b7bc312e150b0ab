"""The words for assumptions, in English, Spanish, French, Portuguese, German and Italian."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

OTHER_LAW = "another law"
"""A law of mortality that moivre does not know."""

_ASSUMPTIONS = {
    "due": r"\bd\.u\.e\b|hipotesis due\b|distribucion uniforme del capital"
    r"|hypothese traditionnelle|\btrad\.",
    "udd": r"\b(?:u\.?d\.?d|d\.?u\.?d|d\.?u\.?f|d\.?u\.?m)(?![a-z])"
    r"|uniform(?:ly)?(?: distributed)? in (?:\w+ ){1,3}(?:associated|single|multi|double)"
    r"|(?:distribusi|asumsi) (?:\w+ )?(?:seragam|uniform)|jednostajn\w+ rozkl?ad|rovnomern\w+ rozd"
    r"|uniform(?:ly)? distribut\w+ (?:of |over |within |between |throughout |across )"
    r"(?:the )?(?:deaths?|decrements?|each|integ|whole|year)|deaths (?:\w+ ){1,4}(?:uniform|evenly)"
    r"|(?:distribu\w+|repartition) uniforme d\w+ (?:l[ao]s )?(?:fallec|muert|defunc|dece|mort|obit)"
    r"|(?:fallecimientos|muertes|deces|mortes|obitos) (?:\w+ ){1,4}uniforme"
    r"|hipotes\w+ d[ae] uniformidad|linear interpolation|interpolac\w+ linea[lr]"
    r"|interpolation lineaire|gleichverteilung der tode|todesfalle (?:\w+ ){0,5}gleich\w*verteilt"
    r"|lineare[rn]? interpolation|distribuzione uniforme dei decessi|interpolazione lineare"
    r"|(?:linear(?:ity)?|uniform) (?:fractional[ -]age )?assumption",
    "balducci": r"balducci|(?:hyperbolic|harmonic) (?:assumption|interpolation)|hiperbolica",
    OTHER_LAW: r"lomax|pareto|(?:generali[sz]ed|modified) de ?moivre"
    r"|moivre (?:generali[sz]|modifi)",
    "de-moivre": r"\bde ?moivre|moivre's|ley (?:\w+ )?lineal|uniform (?:law|mortality)",
    "constant-force": r"constant (?:force|hazard|death rate)(?! of interest)|\bcfm?\b|\bfc\b"
    r"|(?:force of mortality|hazard(?: rate)?|the force) (?:\w+ ){0,4}constant"
    r"|forces of (?:mortality and interest|interest and mortality) are constant"
    r"|(?:fuerza|force|forca|tanto instantaneo"
    r"|tasa instantanea) (?:de mortali\w+ (?:\w+ ){0,2})?constante"
    r"|konstante[rn]? (?:sterb|ausscheide)\w*intensitat|(?:forza|intensita) di mortalita costante"
    r"|exponential(?:ly)? (?:law|distribut|mortality|model|lifetime|survival|interpolation)"
    r"|(?:ley|loi|lei|distribu\w+|modelo?|modele|interpola\w+) (?:de mortali\w+ )?"
    r"exponen(?:cial|tielle)|^exponen(?:tial|tielle|cial)$",
    "weibull": r"weibull",
    "makeham": r"makeham",
    "gompertz": r"gompertz(?!.{1,3}makeham)",
    "zero-interest": r"(?:zero|no|without|nil) interest|(?:sin|sans|sem) (?:interes|interet|juros)"
    r"|(?:interest|interes|interet|juros)(?: rate| tecnico)?(?: is| es| est| e| of| de| equals)?"
    r" (?:zero|cero|nul[aoe]?|0(?![.,]?\d))\b",
}
# Each phrase begins a word, and most places are ruled out at once by saying so.
_NAMED = re.compile(
    r"(?<![a-z])(?=[a-z])(?:" + "|".join(f"({each})" for each in _ASSUMPTIONS.values()) + ")"
)
_FRACTIONAL = re.compile(
    r"fractional[ -](?:age|year|duration)|non-?integ\w+ age|between (?:\w+ ){0,2}(?:ages|birthdays)"
    r"|(?:within|over|in|during|throughout|for) (?:each|every) (?:\w+ )?(?:year|age interval)"
    r"|(?:within|over|during|throughout) (?:the|a|one) year\b|piecewise[ -]constant"
    r"|(?:edad|age|idade)e?s? (?:fracc?ionari|fractionnaire|no enter|non entier|nao inteir)"
    r"|entre (?:\w+ ){0,2}(?:edades|ages|idades|aniversarios|anniversaires|cumpleanos)"
    r"|(?:cada|chaque) (?:ano|annee|interval)|(?:dentro del?|dentro do|durante el|durante o) ano"
    r"|unterjahrig|innerhalb (?:des|eines|jedes) \w*jahres|eta frazionari"
    r"|(?:dans|sur|pendant) l'annee|exponential interpolation|interpola\w+ exponen"
)
_TABLE_OF_CAUSES = re.compile(
    r"\b(?:in|of|for|en|dans|na|nas) (?:\w+ ){0,4}?(?:(associated|single[ -](?:decrement|table)"
    r"|decremento (?:unico|simple)|asociad|decroissance unique)"
    r"|(?:multi(?:ple)?|double|triple)[ -]decrement|decrementos? multipl|decroissances? multiple)"
)
# In other scripts, only the two commonest assumptions are known.
_TRANSLATED = (
    (re.compile("均[匀勻]分[布佈]|一様分布|균등 ?분포|[Рр]авномерн\\w+ распредел"), " udd "),
    (re.compile("常[数值]死亡?[力率]|死亡?力(?:恒定|为常数)"), " constant force "),
)
_DENIED = re.compile(
    r"\b(?:without|not|no|never|nor|drop(?:ping)?|sin|sans|pas|sem|nao|ohne|senza|unlike"
    r"|instead of)(?: longer)?"
    r"(?: (?:assum|suppos|supon|us|utili|need|requir|mak|rely|under|the\b|an?\b|of\b"
    r"|on\b|d|l|hipot|hypoth)[\w']*){0,4} $"
)


@lru_cache(maxsize=1024)
def in_plain_letters(text: str) -> str:
    """In lower case, without accents or emphasis."""
    for words, english in () if text.isascii() else _TRANSLATED:
        text = words.sub(english, text)
    letters = unicodedata.normalize("NFKD", text.replace("’", "'")).encode("ascii", "ignore")
    return " ".join(re.sub(r"\\[a-z]+|[*_{}]", " ", letters.decode().lower()).split())


@lru_cache(maxsize=1024)
def assumptions_in(text: str) -> list[str]:
    """The assumptions that a text names and does not deny, in order.

    >>> assumptions_in("Sous l'hypothèse DUD"), assumptions_in("without assuming UDD")
    (['udd'], [])
    >>> assumptions_in("a constant force between integer ages")
    ['constant-force-yearly']
    """
    plain, names = in_plain_letters(text), list(_ASSUMPTIONS)
    said = [
        names[(found.lastindex or 1) - 1]
        for found in _NAMED.finditer(plain)
        if not _DENIED.search(plain, max(0, found.start() - 60), found.start())
    ]
    if "constant-force" in said and ("balducci" in said or speaks_of_fractional_ages(text)):
        said = [name.replace("constant-force", "constant-force-yearly") for name in said]
    if "udd" in said and (table := _TABLE_OF_CAUSES.search(plain)):
        said[said.index("udd")] = "udd-single" if table[1] else "udd-multiple"
    return said


@lru_cache(maxsize=256)
def speaks_of_fractional_ages(text: str) -> bool:
    return bool(_FRACTIONAL.search(in_plain_letters(text)))

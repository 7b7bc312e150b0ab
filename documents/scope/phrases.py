"""What the words near a formula say about it, in English and five other European languages."""

from __future__ import annotations

import re

from moivre.proofs.problems.assumption_words import assumptions_in
from moivre.proofs.problems.assumption_words import in_plain_letters as _plain

_SUPPOSES = re.compile(
    r"(?:^|\W)(?:if|iff|when(?:ever)?|let|suppose|assum(?:e|ing)|given|such|solv(?:e|es|ing)"
    r"|set(?:ting)?|replac(?:e|ing)|updat(?:e|ing)"
    r"|provided|unless|condition|requir(?:e|es|ing)|satisf(?:y|ies|ying)"
    r"|(?:for|at) which|(?:solution|root) (?:of|to)|we (?:want|need|seek)"
    r"|(?:find|determine|choose) [^.]{0,50}\bso"
    r"|si|sea|cuando|tal|supon\w+|haciendo|resolv\w+|despej\w+"
    r"|soit|lorsque|tel(?:le)?s?|suppos\w+|pos(?:e|ons|ant)|resou\w+|isol\w+|se|seja|quando"
    r"|wenn|falls|sei(?:en)?|angenommen|setzt man|sia(?:no)?|posto)"
    r"(?: (?:that|que|we have|for \S+(?: in)?|the equation|la ecuacion|l'equation"
    r"|a equacao))?[: ]*$"
    r"|\b(?:solv\w+|isol\w+|resolver|despejar|resoudre)\b[^.]{0,60}$"
)
_CONDITIONAL = re.compile(r"\b(?:if|when(?:ever)?|si|se|cuando|quando|lorsque|wenn|falls)\W*$")
_CASE_IN_WORDS = re.compile(
    r"(?:^| )(?:If|When|In the (?:absence|special case|limit)|Ignoring|Neglecting|Without"
    r"|Disregarding|Provided|As long as|Si|Cuando|En ausencia|Lorsque|Quando|Wenn|Falls|Ohne)"
    r" (?!(?:we|you|one|this|it|se|(?:l')?on|nous|wir|man|\w+mos)\b)"
    r"((?:[^.!?]|\.\d){8,200})$"
)
_COMPLETED = re.compile(
    r"(?:integer|integral|whole) part|(?:complete\w*|whole|full) (?:\w+ ){0,2}years|floor"
    r"|round\w* down|parte (?:entera|inte\w+)|partie entiere|anos completos|ganzzahlig"
)
_DEPENDENCE = re.compile(
    r"\bdependen(?:ce|cia|t (?:future )?li[fv]e|t (?:couple|spouse))|not independent|copula"
    r"|lives are (?:\w+ )?dependent|common shock|broken[- ]heart"
    r"|vidas dependientes|\babhangige leben"
)
_FOR_A_CONTRACT = re.compile(
    r"\b(?:for|para|pour|fur|per) [^.]{0,50}(?:polic|[ia]n?s+ur|annuit|endowment|cover|contra[ct]"
    r"|seguro|rent[ae]|versicherung)"
)
_SIMPLE_INTEREST = re.compile(
    r"simple (?:interest|discount)|(?:interes|interets?|juros|descuento|escompte) simple"
    r"|(?:einfache|lineare)\w? (?:ver)?zins|(?:interesse|capitalizzazione) semplice"
)
_DISTRIBUTED = re.compile(
    r"[TX][^=]{0,12}\\sim\W*(?:(?:text\w*|math\w+|operatorname)\W*)?(?:([Ee]xp)|U.*omega)"
)
_STIPULATES = re.compile(
    r"(?:^|\W)(?:for|with|at|where|case(?: of)?|take|taking|put(?:ting)?|letting|para|con|donde"
    r"|siendo|caso(?: de)?|tomando|pour|avec|ou|cas|com|onde|sendo)[:, ]*$"
)
_THROUGHOUT = re.compile(
    r"\b(?:here|throughout|from now on|in what follows|(?:this|esta|este|cette|ce|nesta|neste)"
    r" (?:section|chapter|seccion|capitulo|chapitre|sec+ao)|aqui|en adelante|en lo que sigue|ici"
    r"|desormais|dans la suite|doravante)\b[^.]{0,30}$"
)
_NEW_SENTENCE = re.compile(
    r"(?:^|[.!?] +)(?!(?:Then|So|Hence|Thus|Therefore|Also|And|Similarly|Likewise|Moreover"
    r"|It follows|We (?:then|have|get|obtain)|In th(?:is|at) case|Entonces|Luego|As[ií]|Adem[aá]s"
    r"|Alors|Donc|Ainsi|On a|Ent[aã]o|Logo|Assim)\b)[A-ZÀ-Ý]"
)
_CONCLUDES = re.compile(
    r"\b(?:so|hence|thus|therefore|i\.e\.|that is|equivalently|becomes|gives"
    r"|(?:the same \w+|this|which) is"
    r"|yields|we (?:get|obtain|find)|luego|por (?:lo )?tanto|es decir|o sea|resulta|donc|d'ou"
    r"|also gilt|folgt|somit|quindi|ainsi|c'est-a-dire|logo|portanto|ou seja)[:, ]*$"
)
_ASSUMES = re.compile(
    r"\b(?:assum|suppos|supon|supuest|hypoth|hipot|follow|obey|given|appl|aplic|adopt|consider"
    r"|subject to|accord|(?:is|are) (?:\w+ )?(?:const|unif|expon|distr)|(?:under|if|let|use|using"
    r"|with|for|take|taking|case|here|now|we|bajo|segun|si|sigue|con|para|caso|sous|selon|suit|avec"
    r"|pour|sob|segue|com|unter|annahme|gilt|sotto|ipotesi)\b)"
)
_COMPARES = re.compile(
    r"\b(?:like|resembl\w+|similar|reminiscent|such as|e\.g\.|compared?|rather than|named after"
    r"|(?:next|previous|last|later|earlier) (?:week|chapter|section|lecture)|will (?:see|meet)"
    r"|parec\w+|similar\w*|tales como|ressembl\w+|comme|semelhante)\b"
)
_SENTENCE = re.compile(r"(?<=[a-z)]{2}[.!?]) +(?=[A-ZÀ-Ý])")
_LABEL_WORDS = 8
_IN_GENERAL = re.compile(
    r"\b(?:every|any|all|whatever the|arbitrary) (?:life |mortality |survival )"
    r"(?:table|model|distribution|law)|whatever the mortality|without (?:any )?assum|no assumption"
    r"|(?:cualquier|toda|toute|qualquer) (?:tabla|table|tabua|ley|loi|lei)"
    r"|(?:sin|sans|sem) (?:ninguna |aucune )?(?:hipotes|hypothes|supon|suppos)"
)
_ASKS = re.compile(
    r"\b(?:calculate|compute|find|determine|evaluate|estimate|show that|prove|solution|what is"
    r"|calcul(?:ar|e|er|ez)|determin(?:ar|er|ez)|hall(?:ar|e)|demuestre|montre[rz]|mostre"
    r"|solucion|solucao)\b"
)
_TASK = re.compile(r"\W*(?:calcul(?:ate|ar|e|er|ez)|compute|find|determin\w+|hall(?:ar|e))\b")
_OPENS_GIVENS = re.compile(
    r"\b(?:(?:are|is|were) (?:also )?(?:given|told)(?! (?:by|as|in|below))|given (?:that|the foll)"
    r"|(?:was|were|is|are) (?:calculated|priced|based) (?:using|with|on) the following(?=:?$)"
    r"|^given|suppose|assume|basis|datos|supuestos|se sabe|on (?:vous )?donne|dados)[^.]{0,60}$"
)
_OPENS_LEGEND = re.compile(
    r"\b(?:where|with|let|notation|assumptions?|information|data|donde|siendo|ou|avec|onde)"
    r"\b[^.]{0,20}$"
)
_STANDS_FOR = re.compile(
    r"(?:for|be|to be|denotes?|stands?|represents?|means|is (?:the|an?)|es (?:el|la)|denota"
    r"|representa|designe|represente|est l[ae]|e [oa])\b"
)
_LIFETIME = re.compile(
    r"(?:be|denotes?|represents?|is|for) the (?:random )?(?:(curtate)|complete)? ?"
    r"(?:future |remaining )life ?time(?: random variable)?(?: of (?:a life aged )?\(?([xyz])\b)?"
)
_CAUSE = re.compile(r"\b(?:cause|decrement|causa|decremento) \(?([b-df-x])\)?(?:[.,;:]|$)")
_COUNTED_CAUSES = re.compile(r"\b(double|two|doble|dos|triple|three|tres)[- ]+decrement")
_QUESTIONS = re.compile(
    r"true or false|true/false|which of the following|is it true|(?:is|are) (?:false|wrong"
    r"|incorrect|not true)"
    r"|might (?:guess|think|expect|hope)|\bcan ?not (?:write|say|conclude|use)|(?:that|this) fails"
    r"|(?:spot|find|correct) the (?:error|mistake)|what(?:'s| is) wrong|(?:wrongly|incorrectly) "
    r"|common (?:mistake|error)|tempting|does not hold|verdadero o falso|es falsa?o?\b"
    r"|cual(?:es)? de las siguientes"
    r"|vrai ou faux|est faux|est fausse|verdadeiro ou falso|e falso"
)
_DENIES = re.compile(
    r"(?:\b(?:not(?! (?:only|hard|difficult|surprising|forget))|no longer|never|mistake\w*"
    r"|wrong\w*|naive\w*|false|(?:think|believe|pens\w+|cree\w*)(?= that| que|\W*$)|paradox"
    r"|no (?:se|es|tenemos|podemos|vale)|pas|nao|nicht|non (?:e|vale|si)|errore?|erreur|erro)\b"
    r"|n't\b)[^.,;)]{0,40}$"
)
_OFFERS_CHOICES = re.compile(
    r"Which (?:of the|(?:\w+ ){0,6}(?:correct|true|false|wrong|holds?)\b)"
    r"|(?:Select|Choose) the (?:correct|right|true|false|wrong)|Cuál(?:es)? de las|Welche der"
)
_CHOICE = re.compile(r"(?:^| )(?:\(?[A-Ea-e]\)|[A-E]\.|[IV]{1,3}\.|\[[ x]?\])[ *]*$")
_APPROXIMATES = re.compile(
    r"app?rox|woolhouse|claims? acceleration|roughly|linealidad|linearity|naherung"
    r"|negl[ei]|despreci|(?:is|are|for) small"
)
_EVENLY = re.compile(
    r"uniform|line[a]?[lr]|lineaire|evenly|trapez|trapec|mid-?year|half(?:way| a year| of the year)"
    r"|middle of the|mitad del|mediados|milieu d|meio do|metade do"
)
_CONDITIONED = re.compile(
    r"(?:given|conditional(?:ly)? on|knowing|dado que|sabiendo|sachant|sabendo)\b[^.:]{0,40}"
    r"(?:surviv|alive|sobreviv|survi[ev]|\b[kt][_(][^.]{0,8}(?:>|≥|\\ge))"
)
_GIVES = re.compile(
    r"(?:given|told|suppose|assume|datos|supuestos|donne\w*|sabe\w*|dados)[^.]{0,30}:"
)
_EXERCISE = re.compile(
    r"\W*(?:soa |worked |sample |numerical )?"
    r"(?:example|exercise|problem|question|ejemplo|ejercicio|problema|exemple|exercice|exemplo"
    r"|exercicio|beispiel|aufgabe|ubung|esempio|esercizio)"
    r"(?: ?\d| ?[:.]|\W*$)"
)
_ANSWER = re.compile(r"\W*(?:solu[ctz]|losung|answer|resp\w+sta|reponse|resolu[ct]|corrige)")
_LOOKS_BACK = re.compile(
    r"[-*(,;] ?|[a-z]|(?:This|That|These|Here|It|The (?:last|above)|Est[oa]|Ceci|Cela|Cette|Isto"
    r"|Isso)\b"
)
_UNDER = re.compile(r"(?:under|assuming|bajo|sous|sob|unter) [^.]*,\s*$")
_TERM_COVER = re.compile(
    r"\bterm (?:life )?(?:insur|assur|polic|cover)|seguro[^.]{0,20} tempora|temporaire deces"
    r"|risikoversicherung"
)
_ENGLISH = re.compile(r"\b(?:the|and|is|of|with)\b")
_ROMANCE = re.compile(r"\b(?:de|la|el|le|les|que|en|por|pour|do|da|est|es)\b")


def supposes(before: str) -> bool:
    """Whether these words make the next formula a condition, or an equation to be solved."""
    return bool(_SUPPOSES.search(_plain(before[-90:])))


def is_conditional(before: str) -> bool:
    """Whether these words open a clause that a comma may end."""
    return bool(_CONDITIONAL.search(_plain(before[-20:])))


def sets_a_case(before: str) -> bool:
    """Whether the sentence under way opens with a condition that names no assumption."""
    found = _CASE_IN_WORDS.search(before)
    return bool(found and not assumptions_in(found[1]) and not speaks_in_general(found[0]))


def stipulates(before: str) -> bool:
    """Whether these words make the next value a condition on the formulas of their sentence."""
    return supposes(before) or bool(_STIPULATES.search(_plain(before[-30:])))


def concludes(before: str) -> bool:
    """Whether these words draw the next formula from what came before."""
    return bool(_CONCLUDES.search(_plain(before[-40:])))


def sentences(text: str) -> list[str]:
    return _SENTENCE.split(text)


def assumes(sentence: str) -> bool:
    """Whether it takes up the law that it names, and does not just mention it.

    A short label does, and so does a sentence that runs on into a formula.
    """
    plain = _plain(sentence)
    leads = len(plain.split()) <= _LABEL_WORDS or not plain.endswith((".", "?", "!"))
    return not _COMPARES.search(plain) and (leads or bool(_ASSUMES.search(plain)))


def speaks_in_general(before: str) -> bool:
    """Whether these words say that the next formula needs no assumption on mortality."""
    return bool(_IN_GENERAL.search(_plain(sentences(before)[-1])))


def asks(text: str) -> bool:
    """Whether these words set a task, or answer one."""
    return bool(_ASKS.search(_plain(text)))


def sets_a_task(text: str) -> bool:
    """Whether these words begin by asking for a value."""
    return bool(_TASK.match(_plain(text)))


def opens_givens(before: str) -> bool:
    """Whether the list after these words lays down what is given."""
    return bool(_OPENS_GIVENS.search(_plain(before[-120:]).rstrip(".")))


def opens_legend(before: str) -> bool:
    """Whether the list after these words explains letters, as after "where"."""
    return bool(_OPENS_LEGEND.search(_plain(before[-60:])))


def stands_for(after: str) -> bool:
    """Whether these words say what the symbol before them means."""
    return bool(_STANDS_FOR.match(_plain(after[:20])))


def lifetime_named(symbol: str, after: str) -> str | None:
    """The equation that these words make of the symbol before them.

    >>> lifetime_named("k", "be the curtate future lifetime of (y).")
    'k = K_y'
    """
    found = _LIFETIME.match(_plain(after))
    name = re.fullmatch(r"(?:\\tilde ?\{?[KT]\}?|[ktUX])(?:_\{?([xyz])\}?)?", symbol)
    if not found or not name:
        return None
    return f"{symbol} = {'K' if found[1] else 'T'}_{name[1] or found[2] or 'x'}"


def causes_named(text: str) -> list[str]:
    """The c of "the force of cause c", and the 1 and 2 of "a double-decrement table"."""
    counts = _COUNTED_CAUSES.findall(_plain(text)) if "ecr" in text else []
    count = max((2 + (word in ("triple", "three", "tres")) for word in counts), default=0)
    return [*_CAUSE.findall(text), *map(str, range(1, count + 1))]


def names_decrements(title: str) -> bool:
    return bool(re.search(r"decr[eé]m|décrém|décroissance|competing risk", title, re.IGNORECASE))


def names_causes_alone(text: str) -> bool:
    """Whether the words are on the single-decrement tables, and not on the table of them all."""
    plain = _plain(text)
    alone = re.search(r"single[ -]decrement|associated|independent (?:rate|decrement)", plain)
    return bool(alone) and not re.search(r"in the (?:multi|double|triple|mdt)", plain)


def names_term_cover(text: str) -> bool:
    plain = _plain(text)
    return bool(_TERM_COVER.search(plain)) and not re.search(r"endow|dotal|mixt|gemischt", plain)


def holds_throughout(before: str) -> bool:
    """Whether these words make the next value a condition on the rest of the section."""
    return bool(_THROUGHOUT.search(_plain(before[-60:])))


def moves_on(text: str) -> bool:
    """Whether a sentence begins here that is no consequence of the last."""
    return bool(_NEW_SENTENCE.search(text))


def questions(text: str) -> bool:
    """Whether these words offer a formula as possibly false."""
    return bool(_QUESTIONS.search(_plain(text)))


def denies(before: str) -> bool:
    """Whether the clause that leads to a formula has a negation, or speaks of an error."""
    return bool(_DENIES.search(_plain(before[-60:])))


def offers_choices(text: str) -> bool:
    return bool(_OFFERS_CHOICES.search(text))


def marks_a_choice(before: str) -> bool:
    """Whether these words end in a label such as (B), or in a box to tick."""
    return bool(_CHOICE.search(before))


def approximates(text: str) -> bool:
    return bool(_APPROXIMATES.search(_plain(text)))


def speaks_of_simple_interest(text: str) -> bool:
    return bool(_SIMPLE_INTEREST.search(_plain(text)))


def law_of_lifetime(formula: str) -> str:
    """The law that T ~ Exp(μ) or T ~ U(0, ω - x) gives, in words; empty for another formula."""
    found = _DISTRIBUTED.match(formula)
    return ("constant force" if found[1] else "de Moivre") if found else ""


def rounds_down(text: str) -> bool:
    """Whether these words describe a number of completed years."""
    return bool(_COMPLETED.search(_plain(text)))


def speaks_of_dependence(text: str) -> bool:
    return bool(_DEPENDENCE.search(_plain(text)))


def takes_a_contract(before: str) -> bool:
    """Whether these words say which contract the next formula is for."""
    return bool(_FOR_A_CONTRACT.search(_plain(before[-120:])))


def spreads_evenly(text: str) -> bool:
    """Whether these words hint at uniform deaths without naming the assumption."""
    return bool(_EVENLY.search(_plain(text)))


def conditions_on_survival(text: str) -> bool:
    """Whether these words make the probabilities after them conditional."""
    return bool(_CONDITIONED.search(_plain(text)))


def gives_data(text: str) -> bool:
    """Whether these words open a list of given values."""
    return bool(_GIVES.search(_plain(text)))


def opens_exercise(line: str) -> bool:
    return bool(_EXERCISE.match(_plain(line)))


def answers_exercise(title: str) -> bool:
    return bool(_ANSWER.match(_plain(title)))


def looks_back(after: str) -> bool:
    """Whether the words after a formula are about it, and not about the next one."""
    leads_on = after.rstrip().endswith((":", ",")) and not _UNDER.match(after)
    return bool(_LOOKS_BACK.match(after)) and not leads_on


def is_english(text: str) -> bool:
    return len(_ENGLISH.findall(text)) >= len(_ROMANCE.findall(text))

"""The words and formulas just before and just after a statement."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

from moivre.documents.findings import Origin
from moivre.documents.jobs import Cue, Hint, Stated
from moivre.documents.scope import phrases
from moivre.documents.scope.sections import name_defined
from moivre.documents.sources.layout import Statement
from moivre.documents.sources.passages import Formula, Passage
from moivre.documents.sources.scanner import Break, Comment, Heading, Prose
from moivre.proofs.problems.assumption_words import assumptions_in

LOOK_AHEAD = 12  # passages

ALL_TIMES = re.compile(r"(?:[tsxy] ?(?:>|≥|\\geq?)=? ?0|0 ?(?:<|≤|\\leq?)=? ?[tsxy])[.,]?")
"""A range that leaves no case out."""
_WINDOW = 400  # characters
_LINES_AHEAD = 8
_MOST_LATER = 5
_VARIABLES = frozenset([*"xynmhktsui", r"\omega", r"\mu"])
_CASE = re.compile(r"[ ,]*(?:if|when|for|si|para|pour|se|quando|cuando|lorsque)\b")
_AND = re.compile(r"[ ,]*(?:and|y|et|e)? *")
_WHERE = re.compile(r"[ ,(]*(?:where|with|donde|siendo|con|où|avec|onde|sendo|com)\b[ :]*")
_TO_A_QUESTION_MARK = re.compile(r"[a-z ,]{0,30}\?")
_INDEXED = re.compile(r"_|\w\(")
_IGNORE = re.compile(r"moivre\s*:\s*ignore\b", re.IGNORECASE)


class Before:
    """The prose that leads up to the present place: since the paragraph of the last formula."""

    def __init__(self) -> None:
        self.lines: list[Prose] = []
        self.since_formula = ""
        self.conditions: list[Origin] = []
        """The values that the sentence under way has stipulated."""
        self._has_formula = self._is_over = False
        self._opener = ""
        """The words that supposed the last formula, if any did."""

    def add(self, prose: Prose) -> None:
        if self._is_over:
            self.lines, self._has_formula, self._is_over = [], False, False
        if self.conditions and phrases.moves_on(prose.text):
            self.conditions = []
        self.lines = [*self.lines[-20:], prose]
        self.since_formula = f"{self.since_formula[-100:]} {prose.text}"

    def stipulates(self, words: str) -> bool:
        """Whether a value after these words is a condition: "for h = 0 and n = 1"."""
        goes_on = self.conditions and _AND.fullmatch(words)
        return bool(goes_on) or phrases.stipulates(words)

    def supposes(self, lists_on: bool) -> bool:
        """In "given A, B and C" all are supposed; in "if A, B" the second is a consequence."""
        words = self.since_formula
        if self._opener and _AND.fullmatch(words) and words.strip():
            return words.strip() != "," or (lists_on and not phrases.is_conditional(self._opener))
        return phrases.supposes(words)

    def pass_formula(self, is_equation: bool, is_supposed: bool) -> None:
        if phrases.supposes(self.since_formula):
            self._opener = self.since_formula
        elif not is_supposed:
            self._opener = ""
        self._has_formula |= is_equation
        self.since_formula = ""

    def described(self, statement: str) -> tuple[str, ...]:
        """The symbols of a statement that these words explain, as in "write A for ..."."""
        return tuple(
            symbol.text
            for symbol, words in pairwise(self.lines[-8:])
            if _INDEXED.search(symbol.text)
            and symbol.text in statement
            and phrases.stands_for(words.text)
        )

    def end_paragraph(self) -> None:
        self._is_over = self._has_formula

    @property
    def text(self) -> str:
        return " ".join(prose.text for prose in self.lines)[-_WINDOW:]


class After:
    """What follows a formula, up to the next heading."""

    def __init__(self, passages: Sequence[Passage]) -> None:
        headings = (n for n, each in enumerate(passages) if isinstance(each, Heading))
        self._passages = passages[: next(headings, len(passages))]
        first, self._second, *_ = (*self._passages[:2], None, None)
        self._next_words = first.text if isinstance(first, Prose) else None
        self.sentence = self._sentence()

    def _sentence(self) -> list[Prose]:
        """The next words, if they speak of this formula and do not lead to the next."""
        words: list[Prose] = []
        for passage in self._passages:
            if isinstance(passage, Prose):
                words.append(passage)
            elif isinstance(passage, Break) and words:
                break
            elif isinstance(passage, Formula) and any(each.signs for each in passage.statements):
                runs_on = words and words[-1].text[-1:].isalpha() and len(words[-1].text) > 12
                if passage.displayed or runs_on:
                    ends = (n for n, prose in enumerate(words, 1) if "." in prose.text)
                    words = words[: next(ends, 0)]
                break
        return words if phrases.looks_back(" ".join(prose.text for prose in words)) else []

    @property
    def runs_on(self) -> bool:
        """Whether the formula's own sentence goes on, as in "..., which holds under UDD"."""
        return any(prose.text.lstrip(" ,(")[:1].islower() for prose in self.sentence[:1])

    @property
    def names_a_case(self) -> bool:
        """As in "Z = 0 when ..."."""
        second = self._second
        is_general = isinstance(second, Formula) and ALL_TIMES.fullmatch(second.statements[0].text)
        return bool(_CASE.match(self._next_words or "")) and not is_general

    @property
    def ends_a_question(self) -> bool:
        return bool(_TO_A_QUESTION_MARK.match(self._next_words or ""))

    @property
    def lists_on(self) -> bool:
        """Whether only a comma or "and" stands before the next formula."""
        is_joined = self._next_words is not None and _AND.fullmatch(self._next_words)
        return bool(is_joined) and isinstance(self._second, Formula)

    @property
    def goes_on(self) -> bool:
        """Whether an operator is typed after it, as in "$a = b$ - $c$"."""
        return self._next_words in ("-", "−", "+", "*", "/")

    def ignores(self, first: int, last: int) -> bool:
        """Whether an ignore comment stands on one of these lines."""
        comments = (each for each in self._passages if isinstance(each, Comment))
        return any(first <= each.line <= last and _IGNORE.match(each.text) for each in comments)

    def statements(self, rest: Sequence[Statement], here: Origin) -> list[tuple[Statement, bool]]:
        """The definitions and ranges that follow closely, and whether each is said of this formula.

        ``rest`` are in the same formula.
        """
        found = [(each, name_defined(each) in _VARIABLES) for each in rest[:_MOST_LATER]]
        new_sentence, words, leads = False, "", False
        for passage in self._passages:
            if isinstance(passage, Prose):
                new_sentence |= passage.text[:1].isupper() or "." in passage.text
                words += passage.text
            elif isinstance(passage, Formula) and passage.file == here.file:
                case = _CASE.fullmatch(words.rstrip())
                leads = bool(case or _WHERE.fullmatch(words) or (leads and _AND.fullmatch(words)))
                # "For n = 1, ..." opens a special case, and is no condition on what came before.
                found += (
                    (each, leads and not new_sentence)
                    for each in passage.statements[:_MOST_LATER]
                    if not (new_sentence and name_defined(each) in _VARIABLES)
                )
                words = ""
        close = (each for each in found if each[0].line_at(0) - here.line <= _LINES_AHEAD)
        return [each for each in close if not each[0].signs or name_defined(each[0])][:_MOST_LATER]


def later(statement: Statement, governs: bool, file: str) -> tuple[Stated, Origin]:
    stated = Stated(statement.text, "later", governs=governs)
    return stated, Origin(statement.text, file, statement.line_at(0))


def hints_near(before: Before, after: After) -> list[tuple[Hint, Origin]]:
    """Zero interest holds only for the formula that it is said of, or it would hide slips."""
    return [
        (Hint(name), Origin(name, prose.file, prose.line))
        for prose in (*after.sentence, *reversed(before.lines[-3:]))
        for name in assumptions_in(prose.text)
        if prose in after.sentence or name == "zero-interest"
    ]


def cues_near(statement: Statement, title: str, before: Before, after: After) -> list[Cue]:
    following = " ".join(prose.text for prose in after.sentence)[:_WINDOW]
    near = f"{title} {before.text} {statement.remarks} {following}"
    cues: dict[Cue, bool] = {
        "supposed": before.supposes(after.lists_on),
        "derived": phrases.concludes(before.since_formula),
        "general": phrases.speaks_in_general(before.since_formula),
        "conditioned": phrases.conditions_on_survival(before.text),
        "in a case": not before.conditions and phrases.sets_a_case(before.text),
        "questioned": phrases.questions(near) or after.ends_a_question,
        "denied": phrases.denies(before.since_formula),
        "approximation": phrases.approximates(near),
        "even deaths": phrases.spreads_evenly(near),
        "simple interest": phrases.speaks_of_simple_interest(near),
        "dependent lives": phrases.speaks_of_dependence(near),
        "another contract": phrases.takes_a_contract(before.since_formula),
        "data": phrases.gives_data(before.text),
        "guessed layout": statement.guessed,
    }
    return [cue for cue, present in cues.items() if present]

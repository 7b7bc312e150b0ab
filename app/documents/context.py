"""Walking a document, and gathering for each statement what the text has said by then."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from moivre.documents import phrases
from moivre.documents.conventions import conventions_of
from moivre.documents.findings import Note, Origin
from moivre.documents.jobs import Cue, Hint, Job, Stated, Surroundings
from moivre.documents.sections import Outline, Remembered, name_defined
from moivre.documents.settings import Declared, Rule, read_comment
from moivre.documents.sources.layout import Statement
from moivre.documents.sources.passages import Formula, Passage
from moivre.documents.sources.scanner import Break, Comment, Heading, Prose

_WINDOW = 400  # characters of prose that count as near
_LOOK_AHEAD = 12  # passages
_LINES_AHEAD = 8
_VARIABLES = frozenset("xynmhktsui")
_CASE = re.compile(r"[ ,]*(?:if|when|for|si|para|pour|se|quando|cuando|lorsque)\b")


@dataclass(frozen=True)
class Placed:
    """A job, with the places that its statement and its surroundings came from."""

    job: Job
    statement: Statement
    file: str
    section: str
    places: dict[str, Origin]
    """By the text of a hint, equation, range or declaration."""
    failure: str = ""


def place_statements(
    passages: Sequence[Passage], rules_for: Callable[[Path], Sequence[Rule]], options: Declared
) -> Iterator[Placed | Note]:
    """Every equation of a document with its context. ``options`` yield only to comments."""
    return _Walk(passages, rules_for, options).run()


class _Walk:
    def __init__(
        self,
        passages: Sequence[Passage],
        rules_for: Callable[[Path], Sequence[Rule]],
        options: Declared,
    ) -> None:
        self._passages = passages
        self._rules_for = cache(lambda file: rules_for(Path(file)))
        self._options = Rule(options, Origin("", ""))
        self._inferred, self._habits = conventions_of(passages)
        self._outline = Outline()
        self._mentions: Counter[str] = Counter()
        self._before: list[Prose] = []
        self._just_before = ""
        self._formula_seen = self._stale = self._ignore_next = False
        self._last_line = 0

    def run(self) -> Iterator[Placed | Note]:
        for index, passage in enumerate(self._passages):
            if isinstance(passage, Formula):
                yield from self._formula(passage, index)
            elif isinstance(passage, Prose):
                self._prose(passage, index)
            elif isinstance(passage, Heading):
                self._heading(passage)
            elif isinstance(passage, Comment):
                yield from self._comment(passage, index)
            elif isinstance(passage, Break):
                self._stale = self._formula_seen
            else:
                yield passage

    def _heading(self, heading: Heading) -> None:
        if not phrases.answers_exercise(heading.title):  # a solution goes on with its data
            self._outline.enter(heading.style, heading.title)
        self._before, self._just_before = [], ""
        self._learn(heading.title, heading.file, heading.line, firm=True)

    def _prose(self, prose: Prose, index: int) -> None:
        if not self._before or self._before[-1].line != prose.line:
            previous = self._passages[index - 1] if index else None
            if not isinstance(previous, Heading | Formula) and phrases.opens_exercise(prose.text):
                self._outline.enter("exercise", f"{prose.text[:40]} ", again=True)
                self._before = []
        if self._stale:
            self._before, self._formula_seen, self._stale = [], False, False
        # A phrase may be broken over two lines.
        carried = (
            self._just_before[-40:] if not phrases.assumptions_in(self._just_before[-40:]) else ""
        )
        self._learn(prose.text, prose.file, prose.line, firm=False, carried=carried)
        self._before = [*self._before[-20:], prose]
        self._just_before = f"{self._just_before[-100:]} {prose.text}"

    def _learn(self, text: str, file: str, line: int, firm: bool, carried: str = "") -> None:
        section = self._outline.current
        for name in phrases.assumptions_in(f"{carried} {text}"):
            if (firm or name != "zero-interest") and section.hint(
                Hint(name, firm), Origin(name, file, line)
            ):
                self._mentions[name] += 1
        if table := phrases.table_in(f"{carried} {text}"):
            section.table = Origin(table, file, line)
        for name, value in phrases.values_in(text):
            self._outline.remember(name, Remembered(Origin(f"{name} = {value}", file, line)))

    def _comment(self, comment: Comment, index: int) -> Iterator[Note]:
        try:
            said = read_comment(comment.text, Path(comment.file).parent)
        except ValueError as error:
            yield Note(comment.file, comment.line, f"this comment was not followed: {error}")
            return
        if said == "ignore":
            self._ignore_next = comment.line != self._last_line
        elif isinstance(said, Declared):
            self._outline.declare(Rule(said, Origin("", comment.file, comment.line)))

    def _formula(self, formula: Formula, index: int) -> Iterator[Placed]:
        ahead = self._passages[index + 1 : index + 1 + _LOOK_AHEAD]
        for position, statement in enumerate(formula.statements):
            origin = Origin(
                statement.text, formula.file, statement.lines[0][1] if statement.lines else 0
            )
            if not statement.signs:
                self._outline.current.add_range(origin)
                continue
            placed = self._place(statement, formula, position, ahead)
            yield placed
            after = ahead[0].text if ahead and isinstance(ahead[0], Prose) else ""
            partial = bool(statement.conditions or (not formula.displayed and _CASE.match(after)))
            supposed = "supposed" in placed.job.around.cues
            equation = Remembered(replace(origin, text=placed.job.text), partial, supposed)
            if not placed.job.declared.ignore:
                self._outline.remember(name_defined(statement), equation)
            self._last_line = statement.lines[-1][1]
            self._formula_seen = True
        self._ignore_next &= not any(statement.signs for statement in formula.statements)
        self._just_before = ""

    def _place(
        self, statement: Statement, formula: Formula, position: int, ahead: Sequence[Passage]
    ) -> Placed:
        file, line = formula.file, statement.line_at(statement.signs[0][0])
        after = _words_after(ahead)
        hints = self._hints(statement, Origin("", file, line), after)
        later = _later((*formula.statements[position + 1 : position + 5],), ahead, file, line)
        ranges = [(Stated(o.text, "later"), o) for o, signed in later if not signed]
        ranges += self._outline.ranges()
        equations = self._outline.equations()
        equations += [(Stated(o.text, "later"), o) for o, signed in later if signed]
        table = self._outline.table()
        around = Surroundings(
            hints=tuple(hint for hint, _ in hints.values()),
            habits=tuple(sorted(name for name, count in self._mentions.items() if count > 1)),
            cues=self._cues(statement, position, after),
            equations=tuple(stated for stated, _ in equations),
            ranges=tuple(stated for stated, _ in ranges),
            table=table and table.text,
        )
        origins = [
            *(origin for _, origin in (*hints.values(), *equations, *ranges)),
            *filter(None, [table]),
        ]
        places = {origin.text: origin for origin in reversed(origins)}
        declared = self._declared(file, line, places)
        last_line = statement.lines[-1][1]
        if self._ignore_next or any(_ignores(each, line, last_line) for each in ahead):
            declared = replace(declared, ignore=True)
        statement = statement.respelled(declared.spellings)
        job = Job(statement.text, statement.signs, statement.conditions, declared, around)
        return Placed(job, statement, file, self._outline.title, places, formula.failure)

    def _declared(self, file: str, line: int, places: dict[str, Origin]) -> Declared:
        declared = self._inferred
        for rule in (*self._rules_for(file), self._options, *self._outline.rules()):
            if rule.covers(line) and (said := rule.declared) != _NOTHING:
                declared = declared.under(said)
                meanings = (f"{name} = {meaning}" for name, meaning in said.symbols)
                rate = said.rate and f"i = {said.rate}"
                for text in filter(
                    None, (*(said.assume or ()), *said.given, *meanings, said.table, rate)
                ):
                    places[text] = replace(rule.origin, text=text)
        return declared

    def _hints(
        self, statement: Statement, here: Origin, after: list[Prose]
    ) -> dict[str, tuple[Hint, Origin]]:
        found = [
            (Hint(name, firm=True), replace(here, text=name))
            for name in phrases.assumptions_in(statement.remarks)
        ]
        near = [
            (Hint(name), Origin(name, prose.file, prose.line))
            for prose in (*after, *reversed(self._before[-3:]))
            for name in phrases.assumptions_in(prose.text)
            if prose in after or name == "zero-interest"
        ]
        standing = self._outline.hints()
        hints: dict[str, tuple[Hint, Origin]] = {}
        for hint, origin in (*found, *standing, *near):
            if hint.name not in hints or (hint.firm and not hints[hint.name][0].firm):
                hints[hint.name] = (hint, origin)
        return hints

    def _cues(self, statement: Statement, position: int, after: list[Prose]) -> tuple[Cue, ...]:
        before = " ".join(prose.text for prose in self._before)[-_WINDOW:]
        near = f"{before} {statement.remarks} {' '.join(prose.text for prose in after)[:_WINDOW]}"
        cues: dict[Cue, bool] = {
            "supposed": position == 0 and phrases.supposes(self._just_before),
            "questioned": phrases.questions(f"{self._outline.title} {near}"),
            "approximation": phrases.approximates(f"{self._outline.title} {near}"),
            "data": phrases.gives_data(before),
            "guessed layout": statement.guessed,
        }
        return (*(cue for cue, present in cues.items() if present), *self._habits)


_NOTHING = Declared()


def _ignores(passage: Passage, first: int, last: int) -> bool:
    """Whether this is an ignore comment at the end of a statement's own line."""
    if not isinstance(passage, Comment) or not first <= passage.line <= last:
        return False
    return bool(re.match(r"moivre\s*:\s*ignore\b", passage.text, re.IGNORECASE))


def _words_after(ahead: Sequence[Passage]) -> list[Prose]:
    """The sentence after a formula, if it speaks of that formula."""
    words: list[Prose] = []
    for passage in ahead:
        if isinstance(passage, Prose):
            words.append(passage)
        elif isinstance(passage, Heading):
            break
        elif isinstance(passage, Formula) and any(s.signs for s in passage.statements):
            if passage.displayed or (
                words and words[-1].text[-1:].isalpha() and len(words[-1].text) > 12
            ):
                ended = [n for n, prose in enumerate(words, 1) if "." in prose.text]
                words = words[: ended[0]] if ended else []
            break
        elif isinstance(passage, Break) and words:
            break
    text = " ".join(prose.text for prose in words)
    return words if phrases.looks_back(text) else []


def _later(
    rest: Sequence[Statement], ahead: Sequence[Passage], file: str, line: int
) -> list[tuple[Origin, bool]]:
    """The definitions and ranges just after a statement, and whether each is an equation."""
    statements = list(rest)
    new_sentence = False
    for passage in ahead:
        if isinstance(passage, Heading) or len(statements) > 8:
            break
        if isinstance(passage, Prose):
            new_sentence |= passage.text[:1].isupper() or "." in passage.text
        elif isinstance(passage, Formula) and passage.file == file:
            # "For n = 1, ..." opens a special case, and is no condition on what came before.
            statements += (
                each
                for each in passage.statements[:4]
                if not (new_sentence and name_defined(each) in _VARIABLES)
            )
    return [
        (Origin(each.text, file, each.lines[0][1]), bool(each.signs))
        for each in statements
        if each.lines
        and each.lines[0][1] - line <= _LINES_AHEAD
        and (not each.signs or name_defined(each))
    ][:5]

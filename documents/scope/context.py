"""Walking a document, and gathering for each statement what the text has said by then."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import dropwhile, takewhile
from pathlib import Path

from moivre.documents.findings import Note, Origin, Skipped
from moivre.documents.jobs import Cue, Hint, Job, Labels, Stated, Surroundings
from moivre.documents.scope import given_cells, phrases
from moivre.documents.scope.conventions import (
    conventions_of,
    is_on_decrements,
    life_named,
    starts_in_state_0,
    symbol_taken_over,
)
from moivre.documents.scope.nearby import (
    ALL_TIMES,
    LOOK_AHEAD,
    After,
    Before,
    cues_near,
    hints_near,
    later,
)
from moivre.documents.scope.sections import Lead, Outline, Remembered, name_defined
from moivre.documents.scope.skipping import inequalities_in, skipped_in
from moivre.documents.scope.stated_bases import (
    end_of_selection,
    table_in,
    values_in,
    years_of_selection,
)
from moivre.documents.settings import Declared, Rule, read_comment
from moivre.documents.sources.layout import Statement
from moivre.documents.sources.passages import Formula, Passage, Table
from moivre.documents.sources.scanner import Break, Comment, Heading, Prose
from moivre.proofs.problems.assumption_words import assumptions_in, speaks_of_fractional_ages

RulesFor = Callable[[Path], Sequence[Rule]]

_BROKEN_PHRASE = 40  # characters of a phrase that may stand on the line before
_SAME_PASSAGE = 12  # lines
_LONGEST_LIST = 80  # passages
_LIFELONG, _YEARLY = "constant-force", "constant-force-yearly"
_APPROXIMATE = re.compile(r"≈|\\approx|\\simeq")
_MAY_HAVE_CAUSES = re.compile(r"[\^[]|l_\{\d")
_NOTHING = Declared()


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
    passages: Sequence[Passage], rules_for: RulesFor, options: Declared
) -> Iterator[Placed | Skipped | Note]:
    """Every equation of a document with its context. ``options`` yield only to comments."""
    return _Walk(passages, rules_for, options).run()


def _is_said_after(stated: Stated) -> bool:
    return stated.reach == "later" and stated.governs


class _Walk:
    def __init__(self, passages: Sequence[Passage], rules_for: RulesFor, options: Declared) -> None:
        self._passages = passages
        self._rules_for = cache(lambda file: rules_for(Path(file)))
        self._options = Rule(options, Origin("", ""))
        self._inferred, self._usage, self._lost_marks = conventions_of(passages)
        self._outline, self._before = Outline(), Before()
        self._mentions: Counter[str] = Counter()
        self._ignore_next = False
        self._last_line = self._heading_line = 0

    def run(self) -> Iterator[Placed | Skipped | Note]:
        previous: Passage | None = None
        for index, passage in enumerate(self._passages, 1):
            if isinstance(passage, Table):
                yield from self._cells(passage)
            elif isinstance(passage, Formula):
                yield from self._formula(passage, After(self._passages[index : index + LOOK_AHEAD]))
            elif isinstance(passage, Prose):
                goes_on = isinstance(previous, Prose) and previous.line == passage.line
                self._prose(passage, not (goes_on or isinstance(previous, Heading | Formula)))
                self._values(passage, self._passages[index : index + 2])
            elif isinstance(passage, Heading):
                self._heading(passage)
            elif isinstance(passage, Comment):
                yield from self._comment(passage)
            elif isinstance(passage, Break):
                self._break(passage, index)
            else:
                yield passage
            previous = passage

    def _break(self, end: Break, index: int) -> None:
        if end.ends:
            self._outline.end_items(end.ends)
        if end.item:
            words = self._before.since_formula
            is_legend: Lead = "legend" if phrases.opens_legend(words) else ""
            is_first = not self._outline.has_list(end.item)
            is_given = is_first and (
                phrases.opens_givens(words) or self._leads_to_a_task(index, end.item)
            )
            self._outline.enter_item(end.item, "givens" if is_given else is_legend)
        if phrases.answers_exercise(end.closes):
            self._outline.end_exercise()
        self._before.end_paragraph()

    def _leads_to_a_task(self, index: int, depth: int) -> bool:
        """Whether the list that is open here is followed by "Calculate ..."."""
        ahead = self._passages[index : index + _LONGEST_LIST]
        ahead = [*takewhile(lambda each: not isinstance(each, Heading), ahead)]
        after = dropwhile(lambda each: not (isinstance(each, Break) and each.ends == depth), ahead)
        following = next((each for each in after if isinstance(each, Prose | Formula)), None)
        first = next((e for e in ahead if isinstance(e, Prose) and phrases.asks(e.text)), None)
        return first is not None and first is following and phrases.sets_a_task(first.text)

    def _heading(self, heading: Heading) -> None:
        if not phrases.answers_exercise(heading.title):  # a solution goes on with its data
            self._outline.enter(heading.style, heading.title)
        self._before, self._heading_line = Before(), heading.line
        self._usage = replace(self._usage, life=Labels.life)
        self._learn(heading.title, Origin("", heading.file, heading.line), firm=True)
        for name, value, _ in values_in(heading.title.replace("$", " ")):
            origin = Origin(f"{name} = {value}", heading.file, heading.line)
            self._outline.current.remember(name, Remembered(origin, lasting=True))

    def _prose(self, prose: Prose, starts_line: bool) -> None:
        if starts_line and phrases.opens_exercise(prose.text):
            self._outline.enter("exercise", prose.text[:40], again=True)
            self._before = Before()
        here = Origin("", prose.file, prose.line)
        carried = self._before.since_formula[-_BROKEN_PHRASE:]
        is_known = assumptions_in(carried) or table_in(carried)
        self._learn(prose.text if is_known else f"{carried} {prose.text}", here, firm=False)
        if law := phrases.law_of_lifetime(prose.text):
            self._learn(law, here, firm=False)
        self._before.add(prose)
        section = self._outline.current
        section.asks = section.asks or (bool(section.depth) and phrases.asks(prose.text))
        section.has_choices = section.has_choices or phrases.offers_choices(prose.text)
        section.note(prose.text)
        recent = [each.text for each in self._before.lines[-4:]]
        section.causes.update(phrases.causes_named(" ".join(recent[-2:])))
        for start, symbol in enumerate(recent[:-1], 1) if "ife" in " ".join(recent) else ():
            if equation := phrases.lifetime_named(symbol, " ".join(recent[start:])):
                section.equations.pop(symbol, None)  # the same words may have been read in part
                section.remember(symbol, Remembered(replace(here, text=equation), supposed=True))

    def _values(self, prose: Prose, following: Sequence[Passage]) -> None:
        section, here = self._outline.current, Origin("", prose.file, prose.line)
        before = self._before.since_formula.removesuffix(prose.text).rstrip()
        after = " ".join(each.text for each in following if isinstance(each, Prose))
        for name, value, start in values_in(prose.text, before, after):
            origin, words = replace(here, text=f"{name} = {value}"), prose.text[:start]
            section.remember(name, Remembered(origin, lasting=phrases.holds_throughout(words)))
            if phrases.stipulates(words) and not phrases.moves_on(prose.text[start:]):
                self._before.conditions.append(origin)
        self._select(years_of_selection(prose.text), here)

    def _select(self, years: int | None, here: Origin) -> None:
        """A select period is an assumption for proofs, and a fact for figures."""
        if years:
            name = f"select-period: {years}"
            self._outline.current.hint(Hint(name), replace(here, text=name))
            self._outline.current.work(Remembered(replace(here, text=end_of_selection(years))))

    def _cells(self, table: Table) -> Iterator[Placed]:
        """Each is checked against the cells around it, and is data for what follows."""
        section = self._outline.current
        cells = [Remembered(Origin(s.text, table.file, s.line_at(0))) for s in table.statements]
        self._select(given_cells.select_period_of(table.cells), cells[0].origin)
        for statement in table.statements:
            section.note(statement.text)
        data = []
        for place, cell in enumerate(table.cells):
            placed = self._place(Formula((cell.statement,), True, table.file), 0, After(()))
            near = [
                cells[other].seen_from("later" if other > place else "local")
                for other in given_cells.around(table.cells, place)
            ]
            job, around = placed.job, placed.job.around
            working = (*around.working, *(stated for stated, _ in near))
            around = replace(around, cues=(*around.cues, "table cell"), working=working)
            places = placed.places | {origin.text: origin for _, origin in near}
            data += [cells[place]] * (cell.is_general and not job.declared.ignore)
            yield replace(placed, job=replace(job, around=around), places=places)
        section.add_cells(data)
        self._ignore_next = False

    def _learn(self, text: str, here: Origin, firm: bool) -> None:
        section = self._outline.current
        for name in assumptions_in(text):
            if firm or name != "zero-interest":
                about = (each for each in phrases.sentences(text) if assumptions_in(each))
                hint = Hint(name, firm, in_force=firm or any(map(phrases.assumes, about)))
                self._mentions[name] += (
                    section.hint(hint, replace(here, text=name)) and hint.in_force
                )
        if table := table_in(text):
            section.table = replace(here, text=table)

    def _comment(self, comment: Comment) -> Iterator[Note]:
        try:
            said = read_comment(comment.text, Path(comment.file).parent)
        except ValueError as error:
            yield Note(comment.file, comment.line, f"this comment was not followed: {error}")
            return
        if said == "ignore":
            self._ignore_next = comment.line != self._last_line
        elif isinstance(said, Declared):
            self._outline.declare(Rule(said, Origin("", comment.file, comment.line)))

    def _formula(self, formula: Formula, after: After) -> Iterator[Placed | Skipped]:
        for position, statement in enumerate(formula.statements):
            origin = Origin(statement.text, formula.file, statement.line_at(0))
            self._outline.current.note(statement.text)
            if own := symbol_taken_over(statement, self._before.text):
                self._outline.declare(Rule(own, origin))
            if life := life_named(statement):
                self._usage = replace(self._usage, life=life)
            judged: tuple[tuple[int, int], ...] = ()
            if statement.signs or (not self._is_stipulated and inequalities_in(statement)):
                placed = self._place(formula, position, after)
                statement, judged = placed.statement, placed.job.signs
                yield placed
            yield from skipped_in(statement, judged, formula.file)
            if statement.signs:
                self._remember(placed, origin, not formula.displayed and after.names_a_case)
            else:
                self._outline.current.add_range(origin)
            self._before.pass_formula(bool(statement.signs), self._before.supposes(after.lists_on))
        self._ignore_next &= not any(statement.signs for statement in formula.statements)

    @property
    def _is_stipulated(self) -> bool:
        """Whether the words or the list before a formula make it a condition."""
        return self._outline.lead == "givens" or self._before.stipulates(self._before.since_formula)

    def _remember(self, placed: Placed, origin: Origin, is_case: bool) -> None:
        job = placed.job
        self._last_line = placed.statement.lines[-1][1]
        if not job.declared.ignore:
            partial = is_case or not all(map(ALL_TIMES.fullmatch, job.conditions))
            supposed = "supposed" in job.around.cues
            origin, words = replace(origin, text=job.text), self._before.since_formula
            lasting = origin.line == self._heading_line or phrases.holds_throughout(words)
            if self._before.stipulates(words):
                self._before.conditions.append(origin)
            equation = Remembered(origin, partial, supposed, lasting, phrases.concludes(words))
            self._outline.current.remember(name_defined(placed.statement), equation)

    def _place(self, formula: Formula, position: int, after: After) -> Placed:
        statement, *rest = formula.statements[position : position + LOOK_AHEAD + 1]
        first_sign = statement.signs[0][0] if statement.signs else 0
        here = Origin("", formula.file, statement.line_at(first_sign))
        cues = cues_near(statement, self._outline.title, self._before, after)
        if self._outline.lead == "givens" and "supposed" not in cues:
            cues.append("supposed")
        words = self._before.since_formula
        is_choice = phrases.marks_a_choice(words) or (self._outline.current.depth and not words)
        if is_choice and self._outline.has_choices:
            cues.append("questioned")
        if after.goes_on and not (formula.displayed or rest):
            cues.append("cut short")
        cues += self._on_decrements() if _MAY_HAVE_CAUSES.search(statement.text) else ()
        if ":" in statement.text and phrases.names_term_cover(self._before.text[-150:]):
            cues.append("term cover")
        if any(_APPROXIMATE.search(each.text) for each in formula.statements[:position][-2:]):
            cues.append("from an approximation")
        around, origins = self._surroundings(statement, here, cues, rest, after)
        places = {origin.text: origin for origin in reversed(origins)}
        declared = self._inferred
        for rule in (*self._rules_for(here.file), self._options, *self._outline.rules()):
            if rule.covers(here.line) and rule.declared != _NOTHING:
                declared = declared.under(rule.declared)
                places |= {text: replace(rule.origin, text=text) for text in rule.declared.texts()}
                if declared.table and declared.table not in places:  # it has gained options
                    places[declared.table] = replace(rule.origin, text=declared.table)
        if self._ignore_next or after.ignores(here.line, statement.lines[-1][1]):
            declared = replace(declared, ignore=True)
        statement = statement.respelled(declared.spellings)
        inequalities = [] if self._is_stipulated else inequalities_in(statement)
        signs, labels = (
            tuple(sorted((*statement.signs, *inequalities))),
            self._labels(statement, cues),
        )
        job = Job(statement.text, signs, statement.conditions, declared, around, labels)
        return Placed(job, statement, here.file, self._outline.title, places, formula.failure)

    def _on_decrements(self) -> Iterator[Cue]:
        outline = self._outline
        only_exits = all(move[0] == "0" for move in outline.moves())
        if only_exits and is_on_decrements(outline.labels(), outline.titles):
            yield "decrements"
        if phrases.names_causes_alone(f"{outline.title} {self._before.text}"):
            yield "causes alone"

    def _labels(self, statement: Statement, cues: list[Cue]) -> Labels:
        found = self._outline.labels()
        exits = "decrements" in cues and starts_in_state_0(statement)
        return replace(self._usage, formulas=found.formulas, causes=found.causes, exits=exits)

    def _surroundings(
        self,
        statement: Statement,
        here: Origin,
        cues: list[Cue],
        rest: Sequence[Statement],
        after: After,
    ) -> tuple[Surroundings, list[Origin]]:
        outline = self._outline
        hints = [] if "general" in cues else self._hints(statement, here, after)
        following = after.statements(rest, here)
        ranges = [
            later(s, False, here.file) for s, _ in following if not s.signs
        ] + outline.ranges()
        conditions = self._before.conditions
        equations = [
            (
                replace(stated, governs=True) if conditions and origin in conditions else stated,
                origin,
            )
            for stated, origin in outline.equations(statement.text)
        ] + [later(*each, here.file) for each in following if each[0].signs]
        table, working = outline.table(), outline.working(statement.text)
        working += (pair for pair in equations if working and _is_said_after(pair[0]))
        around = Surroundings(
            hints=tuple(hint for hint, _ in hints),
            habits=tuple(sorted(name for name, count in self._mentions.items() if count > 1)),
            cues=(*cues, *self._lost_marks),
            equations=tuple(stated for stated, _ in equations),
            working=tuple(stated for stated, _ in working),
            ranges=tuple(stated for stated, _ in ranges),
            table=table.text if table else None,
            moves=outline.moves(),
            described=self._before.described(statement.text),
        )
        origins = [origin for _, origin in (*hints, *equations, *reversed(working), *ranges)]
        return around, [*origins, table] if table else origins

    def _hints(self, statement: Statement, here: Origin, after: After) -> list[tuple[Hint, Origin]]:
        """One for each assumption, the nearest first, and firm if any mention of it is."""
        label = statement.remarks.partition(" ")[0]  # of a row, before the head of its column
        remarked = assumptions_in(statement.remarks) or assumptions_in(label)
        on_it = [(Hint(name, firm=True), replace(here, text=name)) for name in remarked]
        hints: dict[str, tuple[Hint, Origin]] = {}
        earlier, near = self._outline.hints(), hints_near(self._before, after)
        for hint, origin in on_it + (near + earlier if after.runs_on else earlier + near):
            known = hints.get(hint.name, (None,))[0]
            if known is None or (hint.firm, hint.in_force) > (known.firm, known.in_force):
                hints[hint.name] = (hint, origin)
        if _LIFELONG in hints and self._is_between_birthdays(hints):
            hint, origin = hints[_LIFELONG]
            yearly = replace(hint, name=_YEARLY), replace(origin, text=_YEARLY)
            hints[_LIFELONG] = hints.pop(_YEARLY, yearly)
            return [*hints.values(), (replace(hint, in_force=False), origin)]
        return list(hints.values())

    def _is_between_birthdays(self, hints: dict[str, tuple[Hint, Origin]]) -> bool:
        """Whether "constant force" stands in a passage about fractional ages."""
        if _YEARLY in hints:
            return hints[_YEARLY][1].line + _SAME_PASSAGE >= hints[_LIFELONG][1].line
        return any(map(speaks_of_fractional_ages, self._outline.titles))

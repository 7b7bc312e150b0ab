"""The sections that are open at a place in a document, and what each has stated so far.

Each keeps a bounded number of statements, so a long section costs no more per claim than a
short one.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import islice, takewhile
from typing import Literal

from moivre.documents.findings import Origin
from moivre.documents.jobs import Hint, Labels, Stated
from moivre.documents.scope import given_cells, phrases
from moivre.documents.settings import Rule
from moivre.documents.sources.layout import Statement

_NAMES = 40
_MEANINGS = 3  # of one name
_RECENT = 2  # equations that name nothing, from which the next may follow
_RANGES = 4
_CELLS = 4000
_WORKING = 40  # statements of an exercise
_OUTER_WORKING = 8
_CLOSED = 24
_RULES = 200
_LABELS = 12
_LOWEST = ("bold", "exercise")

_GROUP = re.compile(r"\{[^{}]*\}|\([^()]*\)|\[[^\[\]]*\]")
_COMPOUND = re.compile(r"[-+/−·×<>]|\\(?:[dt]?frac|cdot|times|sum|int|prod|[lg]e)|^\d")
_COVER = re.compile(
    r"(?:\{?\}?_\{?[\w|]+\}?\}?)?(?:\\(?:ddot|bar|overline))?\{?(?:[AaE][ID]?|[CDMN])\}?"
    r"(?:\^\{?-?1\}?)?(?:_\{?x[^^'*]*|\(x[^()]*;[^()]*\))"
)
_LAW_OR_VALUE = re.compile(
    r"[^=]*=[-\s\d.,{}\\%$]*|(?:\{?\}?_\{?\w\}?\s*[pq]|l|\\ell|[sS]|\\mu)(?:_|\()[^=]*=[^=_]*"
)
_SUPERSCRIPT = r"(?:\^\{[^{}]{1,12}\}|\^\w|\}\s*\[[^\]]{1,12}\])"
_LABELLED = re.compile(
    rf"(?:(?:(?<![A-Za-z\\])|(?<=_\w))(?:[pq]'?|d(?=_[^^]*\^\{{\())|\\mu|\\[pq]x(?:\[[^\]]*\])?\{{[^{{}}]*(?=\}}))"
    rf"(?:_\{{[^{{}}]*\}}|_\w)?({_SUPERSCRIPT})|(\(a[pq\\])"
)
_FORCE = re.compile(r"\\mu(?:_\{[^{}]*\}|_\w)?\^\{(\d)(\d)\}")
_FIGURE = re.compile(r"\d[\d.,]")
_IN_FIGURES = re.compile(r"\d[\d.,]|\.\d|\d ?\\?%|= ?-?\d$")
_OWN_NAME = re.compile(
    r"(?:\\(?:bar|ddot|overline)\{?)?(?:[B-CF-HJLOQRU-Zbcgruz]|a$|\\(?:alpha|beta|eta|tau|pi))"
    r"|[^_]*[*']\}?$"
)

Reach = Literal["local", "outer", "closed", "later"]
Lead = Literal["", "givens", "legend"]
"""What the words before a list make of its items."""


@dataclass(frozen=True)
class Remembered:
    origin: Origin
    partial: bool = False
    supposed: bool = False
    lasting: bool = False
    """Whether it is a condition on all its section, as in a heading."""
    derived: bool = False

    _views: dict[str, tuple[Stated, Origin]] = field(
        default_factory=dict, init=False, compare=False
    )

    def seen_from(self, reach: Reach) -> tuple[Stated, Origin]:
        """One object for all the jobs that see it, or a long document would fill the memory."""
        if reach not in self._views:
            governs = self.lasting and reach != "closed"
            marks = self.partial, self.supposed, governs, self.derived
            stated = Stated(self.origin.text, reach, *marks)
            self._views[reach] = stated, self.origin
        return self._views[reach]


@dataclass
class Section:
    style: str
    title: str
    hints: dict[Hint, Origin] = field(default_factory=dict)
    table: Origin | None = None
    rules: list[Rule] = field(default_factory=list)
    equations: dict[str, list[Remembered]] = field(default_factory=dict)
    """By the name on their left, the latest last. The empty name has the others."""
    ranges: list[Origin] = field(default_factory=list)
    cells: list[Remembered] = field(default_factory=list)
    """The values in its printed tables, as equations."""
    working: list[Remembered] = field(default_factory=list)
    """Its latest equations, in order."""
    labelled: dict[str, str] = field(default_factory=dict)
    """For each superscript on a probability or a force, a formula that has it."""
    causes: set[str] = field(default_factory=set)
    """The letters that its words call a cause."""
    moves: set[str] = field(default_factory=set)
    depth: int = 0
    """Of its list, if it is an item of one."""
    lead: Lead = ""
    asks: bool = False
    """Whether it sets a task."""
    has_figures: bool = False
    has_choices: bool = False
    """Whether it asks which of some statements is true."""

    @property
    def is_exercise(self) -> bool:
        """An item is one if it sets a task in figures."""
        is_item = self.depth and self.asks and self.has_figures
        return (
            bool(is_item)
            or self.style == "exercise"
            or (not self.depth and phrases.opens_exercise(self.title))
        )

    def note(self, formula: str) -> None:
        """The figures, causes and states that a formula or a line of words has."""
        self.has_figures = self.has_figures or bool(_FIGURE.search(formula))
        for found in _LABELLED.finditer(formula) if "^" in formula or "[" in formula else ():
            if len(self.labelled) < _LABELS:
                self.labelled.setdefault(found[1] or found[2], formula)
        self.moves.update(f"{a}->{b}" for a, b in _FORCE.findall(formula) if a != b)

    def inherit(self, item: Section, basis: bool) -> None:
        """Take over what an item has said; its values, laws and tables only with ``basis``."""
        working = [*self.working, *(item.working if basis else ())][-_WORKING:]
        for name, equations in item.equations.items():
            for each in equations:
                if basis or not _LAW_OR_VALUE.fullmatch(each.origin.text):
                    self.remember(name, each)
        self.working = working
        self.labelled = dict(islice((self.labelled | item.labelled).items(), _LABELS))
        self.causes |= item.causes
        self.moves |= item.moves
        self.asks |= item.asks
        self.has_figures |= item.has_figures
        if basis:
            for hint, origin in item.hints.items():
                self.hint(hint, origin)
            self.table = item.table or self.table
            self.add_cells(item.cells)
            self.ranges = [*self.ranges, *item.ranges][-_RANGES:]

    def remember(self, name: str, equation: Remembered) -> None:
        self.work(equation)
        equations = self.equations
        kept = equations.pop(name, [])[1 - (_MEANINGS if name else _RECENT) :]
        equations[name] = [*kept, equation]
        if len(equations) > _NAMES:
            # Short names are settings such as i and h, which stay in force the longest.
            del equations[
                next((each for each in equations if len(each) > 7), next(iter(equations)))
            ]

    def hint(self, hint: Hint, origin: Origin) -> bool:
        """Note an assumption, and say whether it is new to this section."""
        new = all(known.name != hint.name for known in self.hints)
        self.hints.pop(hint, None)
        self.hints[hint] = origin
        return new

    def work(self, equation: Remembered) -> None:
        self.working = [*self.working[1 - _WORKING :], equation]

    def add_cells(self, cells: list[Remembered]) -> None:
        self.cells = [*self.cells, *cells][-_CELLS:]

    def cells_for(self, claim: str) -> list[Remembered]:
        texts = [cell.origin.text for cell in self.cells]
        return [self.cells[place] for place in given_cells.bearing_on(claim, texts)]

    def add_range(self, origin: Origin) -> None:
        self.ranges = [*self.ranges[1 - _RANGES :], origin]


class Outline:
    def __init__(self) -> None:
        self._open = [Section("", "")]
        self._closed: dict[str, Remembered] = {}
        self._just_left: list[Section] = []
        self._last_table = Section("", "")

    @property
    def current(self) -> Section:
        return self._open[-1]

    @property
    def title(self) -> str:
        return self.current.title

    @property
    def titles(self) -> list[str]:
        return [section.title for section in self._open]

    def enter(self, style: str, title: str, again: bool = False) -> None:
        """Open a section. A title that is repeated, as on slides, goes on with its section."""
        depth = self._depth(style)
        if depth < len(self._open) and self._open[depth].title == title and not again:
            self._just_left = self._open[depth + 1 :] or self._just_left
            self._close(depth + 1)
            return
        self._close(depth)
        resumed = self._just_left and self._just_left[0].title == title and not again
        self._open.append(self._just_left[0] if resumed else Section(style, title))
        self._just_left = self._just_left[1:] if resumed else []

    def enter_item(self, depth: int, lead: Lead) -> None:
        """``lead`` counts for the first item of a list, and its later items take that over."""
        sibling = next((each for each in self._open if each.depth == depth), None)
        follows_one = any(each.is_exercise for each in self._open if each.depth >= depth)
        self.end_items(depth, goes_on=True)
        lead = sibling.lead if sibling else lead
        self._open.append(Section("item", self.title, depth=depth, lead=lead))
        if follows_one and not lead:  # in a list of exercises, every item is one
            self.current.asks = self.current.has_figures = True

    def has_list(self, depth: int) -> bool:
        return any(each.depth == depth for each in self._open)

    def end_items(self, depth: int, goes_on: bool = False) -> None:
        """An exercise ends with its item, and so does a basis that the item has used itself.

        Givens last, and the parts of one exercise share what they say.
        """
        for place, item in reversed(list(enumerate(self._open))):
            if item.depth < depth:
                continue
            is_exercise = any(each.is_exercise for each in self._open[place:])
            is_part = any(each.is_exercise for each in self._open[:place])
            said = sum(map(len, item.equations.values())) + bool(item.hints or item.table)
            if is_exercise and not is_part and (goes_on or said > 1):
                self._close(place)
                continue
            for section in self._open[place:]:
                self._open[place - 1].inherit(section, bool(is_part or item.lead or said < 2))
            del self._open[place:]

    def end_exercise(self) -> None:
        places = (place for place, each in enumerate(self._open) if each.style == "exercise")
        self._close(next(places, len(self._open)))

    @property
    def has_choices(self) -> bool:
        return any(section.has_choices for section in self._local)

    @property
    def lead(self) -> Lead:
        return self.current.lead

    @property
    def _local(self) -> list[Section]:
        """The innermost section and the items that are open in it."""
        places = (place for place, each in enumerate(self._open) if not each.depth)
        return self._open[max(places) :]

    def _depth(self, style: str) -> int:
        for depth, section in enumerate(self._open[1:], 1):
            if style.isdigit():
                ends = not section.style.isdigit() or section.style >= style
            else:
                lowest = _LOWEST[_LOWEST.index(style) :] if style in _LOWEST else _LOWEST
                ends = section.style == style or section.style in lowest
                ends |= section.style.startswith(f"{style}.n")
            if ends:
                return depth
        return len(self._open)

    def _close(self, depth: int) -> None:
        """The names of a section stay known. Those of an exercise mean nothing outside it."""
        for section in takewhile(lambda each: not each.is_exercise, self._open[depth:]):
            self._last_table = section if section.cells else self._last_table
            for name, meanings in section.equations.items():
                if _OWN_NAME.match(name):
                    self._closed.pop(name, None)
                    self._closed[name] = meanings[-1]
        self._closed = dict(list(self._closed.items())[-_CLOSED:])
        del self._open[depth:]

    def declare(self, rule: Rule) -> None:
        """A comment holds to the end of its section; ``off`` and ``on`` hold across sections."""
        section = self._open[0] if rule.declared.ignore is not None else self._local[0]
        if len(section.rules) >= _RULES:
            first, second, *rest = section.rules
            section.rules = [replace(second, declared=first.declared.under(second.declared)), *rest]
        section.rules.append(rule)

    def rules(self) -> Iterator[Rule]:
        return (rule for section in self._open for rule in section.rules)

    def hints(self) -> list[tuple[Hint, Origin]]:
        return [
            pair for section in reversed(self._open) for pair in reversed(section.hints.items())
        ]

    def labels(self) -> Labels:
        formulas = dict.fromkeys(text for each in self._local for text in each.labelled.values())
        causes = {letter for each in self._open for letter in each.causes}
        return Labels(tuple(formulas), tuple(sorted(causes)))

    def moves(self) -> tuple[str, ...]:
        return tuple(sorted(set().union(*(each.moves for each in self._local))))

    def table(self) -> Origin | None:
        return next((section.table for section in reversed(self._open) if section.table), None)

    def ranges(self) -> list[tuple[Stated, Origin]]:
        origins = (
            origin for section in reversed(self._open) for origin in reversed(section.ranges)
        )
        return [(Stated(origin.text, "local"), origin) for origin in islice(origins, _RANGES)]

    def working(self, claim: str) -> list[tuple[Stated, Origin]]:
        """For a claim in figures, the tables and equations before it, the nearest last."""
        if not _IN_FIGURES.search(claim):
            return []
        found = [cell.seen_from("closed") for cell in self._last_table.cells_for(claim)]
        for number, section in enumerate(self._open):
            is_local = number >= len(self._open) - len(self._local)
            said = section.working if is_local else section.working[-_OUTER_WORKING:]
            reach: Reach = "local" if is_local else "outer"
            found += (each.seen_from(reach) for each in (*section.cells_for(claim), *said))
        return found

    def equations(self, claim: str) -> list[tuple[Stated, Origin]]:
        """Those that may bear on a claim.

        A general formula for a cover matters only to figures. Leaving it out elsewhere keeps an
        edit from spoiling the cache for the rest of its section.
        """
        worked = bool(_FIGURE.search(claim))
        found: list[tuple[Stated, Origin]] = []
        for number, section in enumerate(reversed(self._open)):
            reach: Reach = "local" if number < len(self._local) else "outer"
            found += (
                each.seen_from(reach)
                for name, meanings in reversed(section.equations.items())
                if name or reach == "local"
                for each in reversed(meanings)
                if worked or each.supposed or not _is_general_cover(name, each.origin.text)
            )
            cells = section.cells_for(claim) if worked else []
            found += (cell.seen_from(reach) for cell in reversed(cells))
        closed = reversed(self._closed.values())
        return found + [each.seen_from("closed") for each in closed]


@lru_cache(maxsize=1024)
def _is_general_cover(name: str, statement: str) -> bool:
    return bool(_COVER.fullmatch(name)) and not _FIGURE.search(statement)


def name_defined(statement: Statement) -> str:
    """The member that looks like one symbol, which the statement may define; empty if none."""
    members = statement.members
    if (
        len(members[-1]) <= 7
        and re.fullmatch(r"[A-Za-z](?:_\w)?|\\[a-z]+", members[-1])
        and len(members[0]) > len(members[-1])
    ):
        return members[-1]
    bare = members[0][:200]
    while (shorter := _GROUP.sub("", bare)) != bare:
        bare = shorter
    single = not _COMPOUND.search(bare) and (bare.strip() or members[0].startswith("{"))
    return members[0].replace(" ", "") if single and len(members[0]) < 200 else ""

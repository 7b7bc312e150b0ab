"""From tokens to the parts of a document, with macros expanded and inclusions followed."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from moivre.documents import limits
from moivre.documents.findings import Note
from moivre.documents.sources.boxes import with_text_opened, without_boxes
from moivre.documents.sources.files import find_included, macro_files, read_text, tokens_of
from moivre.documents.sources.macros import DEFINERS, Macros
from moivre.documents.sources.pictures import NOT_READ, is_of_a_formula
from moivre.documents.sources.tokens import (
    ASIDES,
    SourceStream,
    is_command,
    is_paragraph_break,
    spell,
)
from moivre.documents.sources.word import WordText
from moivre.symbolic.notation.syntax.tex import ENVIRONMENT, Token


@dataclass(frozen=True)
class Heading:
    """See ``heading_style`` for the style. The title's own formulas follow as parts."""

    style: str
    title: str
    file: str
    line: int


@dataclass(frozen=True)
class Prose:
    """The words on one line, or between two formulas on it."""

    text: str
    file: str
    line: int
    typed: str = field(default="", compare=False, repr=False)
    """The same with their markup and the spaces around them."""


@dataclass(frozen=True)
class Maths:
    tokens: tuple[Token, ...]
    displayed: bool
    file: str
    guessed: bool = False
    """Whether it was joined from pieces that may be separate."""


@dataclass(frozen=True)
class Comment:
    text: str
    file: str
    line: int


@dataclass(frozen=True)
class Break:
    """The end of a paragraph or of an item in a list."""

    item: int = 0
    """If an item begins here, how deep its list is nested."""
    ends: int = 0
    """If a list ends here, how deep it was nested."""
    closes: str = ""
    """The environment that ends here."""


@dataclass(frozen=True)
class Box:
    """What stands in one cell of a table."""

    words: str = ""
    maths: str = ""
    in_order: str = ""

    @property
    def text(self) -> str:
        return self.in_order or f"{self.words} {self.maths}".strip()


@dataclass(frozen=True)
class Row:
    """A row of a table. It follows the parts that are in it."""

    boxes: tuple[Box, ...]
    file: str
    line: int
    goes_on: bool = False
    """Whether no text stands between it and the row before."""
    is_apart: bool = False
    """Whether a blank line does."""


Part = Heading | Prose | Maths | Comment | Break | Note | Row

_SECTIONS = ("part", "chapter", "section", "subsection", "subsubsection", "paragraph")
_STYLES = {rf"\{name}": str(depth) for depth, name in enumerate(_SECTIONS)}
_STYLES |= {r"\subparagraph": "6", r"\frametitle": "frame", r"\title": "0"}
_DISPLAYS = re.compile(
    r"(?:equation|align|alignat|flalign|eqnarray|gather|multline|displaymath|math|dmath"
    r"|IEEEeqnarray|empheq|aligned|split|gathered|array)\*?"
)
_CLOSERS = {r"\[": r"\]", r"\(": r"\)"}
_INCLUDES = {r"\input": ".tex", r"\include": ".tex", r"\subfile": ".tex", r"\SweaveInput": ".Rnw"}
_PACKAGES = {r"\usepackage": ".sty", r"\RequirePackage": ".sty", r"\documentclass": ".cls"}
# These only typeset; what their macros mean is built in.
_BUILT_IN = {"lifecon.sty", "actuarialsymbol.sty", "actuarialangle.sty"}
_SILENT = {r"\label", r"\ref", r"\eqref", r"\cite", r"\index", r"\textcolor", r"\color"}
_SILENT |= {r"\hspace", r"\vspace", r"\phantom", r"\vphantom", r"\cline", r"\cmidrule", r"\rule"}
_SILENT |= {r"\rowcolor", r"\cellcolor", r"\multirow"}
_TABULAR = re.compile(r"(?:tabular[xy*]?|longtable|supertabular|tblr)")
_ONLY_TEXT = {"RUN", "DIGITS", "WORD"}
_WIDEST = 50  # columns
_ITEMS = {r"\item", r"\question"}
_LISTS = re.compile(r"\w*(?:enum(?:erate)?|item(?:ize)?|description|list|questions)\*?")


class Scanner:
    """Reads one document. Inclusions are followed inside ``root`` only."""

    def __init__(self, root: Path, newer: Mapping[str, str] | None = None) -> None:
        self.texts: dict[str, str] = {}
        """Of every file that was read, by its name. ``newer`` ones take their place."""
        self._newer = newer or {}
        self.files: list[Path] = []
        """Every file whose text was read, the document first."""
        self.macro_sources: list[Path] = []
        self.places: dict[int, str] = {}
        """Where each line is, in a document that has no lines that an author sees."""
        self._root = root.resolve()
        self._macros = Macros()
        self._open: list[Path] = []
        self._inclusions = self._lists = self._tabulars = 0

    def borrow_macros(self, paths: Iterable[Path]) -> None:
        """Take the definitions of these files, and nothing else."""
        for path in paths:
            for _ in self._file(path, read_text(path)):
                pass
        self.macro_sources += self.files
        self.files.clear()

    def scan(self, path: Path, text: str) -> Iterator[Part]:
        if r"\documentclass" not in text and path.is_file():
            for neighbour in macro_files(path):
                if neighbour.resolve().is_relative_to(self._root):
                    try:
                        self.borrow_macros([neighbour])
                    except (OSError, ValueError) as error:
                        yield Note(str(neighbour), 0, f"its macros were not read: {error}")
        yield from self._file(path, text)

    def _file(self, path: Path, text: str) -> Iterator[Part]:
        if path.name in _BUILT_IN:
            return
        if isinstance(text, WordText):
            tokens, self.places = text.read()
        else:
            text = self.texts[str(path)] = self._newer.get(str(path), text)
            tokens = tokens_of(text, path.suffix)
        stream = SourceStream(tokens)
        self.files.append(path)
        self._open.append(path)
        try:
            yield from self._parts(stream, str(path))
        finally:
            self._open.pop()

    def _expanded(self, stream: SourceStream) -> Iterator[Token]:
        for token in stream:
            if not is_command(token):
                yield token
            elif token.value in DEFINERS:
                self._macros.define(token, stream)
            elif token.value in self._macros:
                self._macros.expand(token, stream)
            else:
                yield token

    def _parts(self, stream: SourceStream, file: str) -> Iterator[Part]:
        """A row of a table ends with its line, or in a tabular at its two backslashes."""
        row: list[Prose | Maths] = []
        goes_on = is_apart = False
        for part in self._parts_by_line(stream, file):
            if part is not None:
                # An included file has made rows of its own parts.
                row += [part] if isinstance(part, Prose | Maths) and part.file == file else []
                goes_on = goes_on and not isinstance(part, Heading)
                is_apart |= isinstance(part, Break)
                yield part
            elif row:
                boxes = _boxes(row)
                if boxes:
                    line = next((each.line for each in row if isinstance(each, Prose)), 0)
                    yield Row(boxes, file, line, goes_on, is_apart)
                is_rule = isinstance(row[0], Prose) and row[0].text.startswith("+-")
                row, goes_on, is_apart = [], bool(boxes) or (goes_on and is_rule), False

    def _parts_by_line(self, stream: SourceStream, file: str) -> Iterator[Part | None]:
        """With None wherever a row could end."""
        words: list[Token] = []
        for token in self._expanded(stream):
            if token.value == r"\end{document}" and len(self._open) == 1:
                break
            plain = token.type not in ASIDES and token.value[0] not in "\\$"
            parts = None if plain else self._structure(token, stream, file)
            if parts is None and "\n" not in token.value:
                words.append(token)
                continue
            if text := _words(words):
                yield Prose(text, file, words[0].line, _typed(words))
            words = []
            if parts is None and not self._tabulars:
                yield None
            yield from parts or ([Break()] if is_paragraph_break(token) else [])
        if text := _words(words):
            yield Prose(text, file, words[0].line, _typed(words))
        yield None

    def _structure(
        self, token: Token, stream: SourceStream, file: str
    ) -> Iterable[Part | None] | None:
        """The parts that a token opens; None if it is just prose."""
        text = token.value
        if token.type == "COMMENT":
            return [Comment(text, file, token.line)]
        if token.type == "FAILURE":
            return [Note(file, token.line, text)]
        if token.type == "HEADING":
            return [Heading(text, _peek_line(stream), file, token.line)]
        if token.type in ("ITEM", "LIST_END"):
            return [Break(item=int(text)) if token.type == "ITEM" else Break(ends=int(text))]
        if closer := _closer(token, stream):
            return self._maths(token, closer, stream, file)
        if text == r"\ensuremath":
            stream.push(
                [
                    token.beside("CHAR", r"\("),
                    *stream.argument(),
                    Token("CHAR", r"\)", line=token.line),
                ]
            )
            return []
        if text in _STYLES or (text == r"\begin{frame}" and stream.following() in ("[", "{")):
            stream.accept("*")
            stream.optional()
            title = stream.argument() if stream.following() == "{" else []
            stream.push([*title, Token("CHAR", "\n\n", line=token.line)])
            return [Heading(_STYLES.get(text, "frame"), _words(title), file, token.line)]
        if text in _INCLUDES or text in _PACKAGES:
            return self._include(token, stream, file)
        if text == r"\includegraphics":
            stream.accept("*")
            stream.optional()
            return [Note(file, token.line, NOT_READ)] * is_of_a_formula(spell(stream.argument()))
        if text in _SILENT:
            stream.accept("*")
            stream.optional()
            for _ in range(2 if text in (r"\rule", r"\multirow") else 1):
                stream.argument()
            return []
        if self._tabulars and text in ("\\\\", r"\tabularnewline"):
            if stream.peek().value == "[":
                stream.optional()
            return [None]
        if text == r"\multicolumn":
            span, _, content = spell(stream.argument()), stream.argument(), stream.argument()
            others = min(int(span), _WIDEST) - 1 if span.isdecimal() else 0
            stream.push([*content, *(token.beside("CHAR", "&") for _ in range(others))])
            return []
        if environment := ENVIRONMENT.fullmatch(text):
            opens, name = environment[1] == "begin", environment[2]
            if _TABULAR.fullmatch(name):
                self._tabulars = max(0, self._tabulars + (1 if opens else -1))
                if opens:
                    stream.optional()
                    for _ in range(2 if name[-1] in "xy*" else 1):  # a width, and the columns
                        stream.group()
                return (
                    [None, Break(), Prose(name, file, token.line), None]
                    if opens
                    else [None, Break()]
                )
            if _LISTS.fullmatch(name):
                self._lists = max(0, self._lists + (1 if opens else -1))
                return [Break(ends=0 if opens else self._lists + 1)]
            return [Break(), Prose(name, file, token.line)] if opens else [Break(closes=name)]
        if text in _ITEMS:
            return [Break(item=self._lists)]
        return [Break()] if text == r"\par" else None

    def _maths(self, opener: Token, closer: str, stream: SourceStream, file: str) -> Iterator[Part]:
        displayed = closer not in ("$", r"\)")
        tokens = [opener] if closer.startswith(r"\end") else []
        braces = nesting = 0
        for token in self._expanded(stream):
            text = token.value
            if token.type in _ONLY_TEXT:
                tokens.append(token)
                continue
            if token.type == "COMMENT":
                yield Comment(text, file, token.line)
                continue
            if text == "$" and closer == "$$" and _accept_dollar(stream):
                break
            # A dollar inside \text{...} opens a formula within this one.
            if text == closer and nesting == 0 and not (text == "$" and _in_text(tokens, braces)):
                break
            if (
                (text in _STYLES and not braces)
                or token.type == "HEADING"
                or (not displayed and is_paragraph_break(token))
            ):
                stream.push([token])
                yield Note(file, opener.line, f"the formula opened by {opener.value} is not closed")
                break
            braces += (text == "{") - (text == "}")
            if opener.value.startswith(r"\begin"):
                nesting += (text == opener.value) - (text == closer)
            tokens.append(token)
        else:
            yield Note(file, opener.line, f"the formula opened by {opener.value} is not closed")
        yield Maths(tuple(tokens), displayed, file)

    def _include(self, command: Token, stream: SourceStream, file: str) -> Iterator[Part]:
        stream.optional()
        names = spell(stream.argument()) if stream.following() == "{" else _bare_name(stream)
        package = command.value in _PACKAGES
        suffix = (_PACKAGES if package else _INCLUDES)[command.value]
        folders = (self._open[0].parent, self._open[-1].parent)
        for name in names.split(",") if package else [names]:
            try:
                path = find_included(name.strip(), suffix, folders, self._root)
                self._admit(path)
                parts = self._file(path, read_text(path))
                yield from (part for part in parts if not package)
            except (OSError, ValueError) as error:
                if not package:
                    reason = error.strerror if isinstance(error, OSError) else error
                    yield Note(file, command.line, f"{name} was not read: {reason}")

    def _admit(self, path: Path) -> None:
        self._inclusions += 1
        if len(self._open) > limits.INPUT_DEPTH or self._inclusions > limits.INPUT_COUNT:
            raise ValueError("the limit on included files is reached")
        if any(
            other.name == path.name and other.exists() and other.samefile(path)
            for other in self._open
        ):
            raise ValueError("it includes itself")


def _boxes(row: list[Prose | Maths]) -> tuple[Box, ...]:
    """The cells of a line; none if it has no bar between two."""
    if not any(isinstance(part, Prose) and "|" in part.text for part in row):
        return ()
    cells: list[list[tuple[str, bool]]] = [[]]
    for part in row:
        if isinstance(part, Maths):
            tokens = with_text_opened(without_boxes(list(part.tokens))[0])
            cells[-1].append((spell(tokens), True))
        else:
            first, *others = part.text.split("|")
            cells[-1].append((first.strip(), False))
            cells += ([(each.strip(), False)] for each in others)
    return tuple(
        Box(
            " ".join(text for text, is_maths in cell if text and not is_maths),
            " ".join(text for text, is_maths in cell if is_maths),
            " ".join(text for text, _ in cell if text),
        )
        for cell in cells
    )


def _closer(token: Token, stream: SourceStream) -> str | None:
    """What ends the mathematics that this token opens, if it opens any."""
    if token.value == "$":
        return "$$" if _accept_dollar(stream) else "$"
    environment = ENVIRONMENT.fullmatch(token.value)
    if environment and environment[1] == "begin" and _DISPLAYS.fullmatch(environment[2]):
        return rf"\end{{{environment[2]}}}"
    return _CLOSERS.get(token.value)


def _accept_dollar(stream: SourceStream) -> bool:
    return stream.peek().value == "$" and stream.accept("$")


def _in_text(tokens: list[Token], braces: int) -> bool:
    return braces > 0 and any(
        re.match(r"\\(text|[mh]box|raisebox)", token.value) for token in tokens[-50:]
    )


def _peek_line(stream: SourceStream) -> str:
    tokens = []
    for token in stream:
        tokens.append(token)
        if "\n" in token.value:
            break
    stream.push(tokens)
    return _words(tokens).strip("#*_: ")


def _bare_name(stream: SourceStream) -> str:
    name = ""
    for token in stream:
        if is_command(token) or (name and token.value.isspace()) or len(name) > 200:
            stream.push([token])
            break
        name += token.value.strip()
    return name


def _typed(tokens: list[Token]) -> str:
    return "".join([token.value for token in tokens if token.type not in ASIDES])


def _words(tokens: list[Token]) -> str:
    """Prose without its markup. An accent leaves its letter, and a table's cells a bar."""
    text = re.sub(r"\\textcolor\{[^{}]*\}|\\[A-Za-z]+\{|\\['`^\"~]|[{}]", "", _typed(tokens))
    text = re.sub(r"\\[A-Za-z]+|\\[,;&]|\\(?![%$])|~", " ", text)
    return " ".join(re.sub(r"[\t&]", " | ", text).split())

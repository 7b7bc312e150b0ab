"""From the rows, columns and remarks of a formula to its statements."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, pairwise

from moivre.documents.sources.pieces import (
    CLOSING,
    COMPARISON,
    EQUALITY,
    OPENING,
    OPERATOR,
    WIDE_SPACES,
    Piece,
    cut,
    is_blank,
    is_equality,
    is_relation,
    outermost,
)
from moivre.documents.sources.tokens import CODE, SourceStream, spell, spelled, trim
from moivre.symbolic.notation.syntax.tex import Token

_LABEL = re.compile(
    r"[(\[](?:[\dA-Z.]*\d[a-z']*|[a-z]|[ivx]+|\*+|\\(?:ast|star|dagger))[)\]]|[a-z]\)"
)
_BULLET = re.compile(r"\(?(?:[a-c]|[ivx]{1,4})\)|\\bullet")
_DOTS = re.compile(r"\\[lcv]?dots|\.\s*\.\s*\.|…")
_RANGE = re.compile(r"[^=]{1,25}=[^=,]{1,15},[^=]{0,60}(?:\\[lc]?dots|\.\.\.|…|,)[^=]*")
_COUNTING = re.compile(r"\d,\d,\d$")
_LONGEST_RANGE = 200
_NO_SEPARATOR = re.compile(r"\\,|(?<=\d),(?=\d{3}(?![\d,])|\d{3},\d{3})")
_LABEL_TEXT = re.compile(r"(?:\\(?:text[a-z]*|mbox|mathrm|mathbf) ?\{[^{}]*\} ?)+")
_TEXT = re.compile(r"(?<![_^{])\\(?:text[a-z]*|mbox) ?\{([^{}]*)\}(?![_^(\[])")
_RULES = {r"\hline", r"\toprule", r"\midrule", r"\bottomrule", "$"}
_IF = re.compile(
    r"\b(?:if|for|when|otherwise|else|thereafter|si|para|cuando|pour|lorsque|sinon|se|quando)\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Statement:
    """One chain of members and signs, on one line of text."""

    text: str
    signs: tuple[tuple[int, int], ...]
    """The span of each sign of equality in ``text``."""
    lines: tuple[tuple[int, int], ...]
    """Offsets in ``text`` from which a new line of the file begins."""
    conditions: tuple[str, ...] = ()
    remarks: str = ""
    """Words written beside it, inside the formula."""
    guessed: bool = False
    """Whether the layout leaves in doubt where the statement begins or ends."""
    replaced: tuple[tuple[str, str], ...] = ()
    """The spellings of the settings that changed ``text``."""
    skipped: str = ""
    """Why it is only counted, if it stands for a sign that cannot be checked."""

    def line_at(self, offset: int) -> int:
        index = bisect_right(self.lines, offset, key=lambda entry: entry[0])
        return self.lines[max(0, index - 1)][1]

    @property
    def members(self) -> list[str]:
        edges = [0, *(edge for span in self.signs for edge in span), len(self.text)]
        return [self.text[a:b].strip() for a, b in zip(edges[::2], edges[1::2], strict=True)]

    def respelled(self, spellings: Sequence[tuple[str, str]]) -> Statement:
        """With each first text replaced by the second, in one pass over each member."""
        if not any(old in self.text for old, _ in spellings):
            return self
        better = dict(reversed(spellings))
        pattern = re.compile("|".join(map(re.escape, sorted(better, key=len, reverse=True))))
        members = [pattern.sub(lambda found: better[found[0]], each) for each in self.members]
        used = dict.fromkeys(old for each in self.members for old in pattern.findall(each))
        replaced = tuple((old, better[old]) for old in used if old != better[old])
        text, signs, lines = members[0], [], [self.lines[0]]
        for (start, end), member in zip(self.signs, members[1:], strict=True):
            signs.append((len(text) + 1, len(text) + 1 + end - start))
            lines.append((len(text), self.line_at(start)))
            text += f" {self.text[start:end]} {member}"
        return replace(self, text=text, signs=tuple(signs), lines=tuple(lines), replaced=replaced)


@dataclass
class _Draft:
    tokens: list[Token]
    remarks: str = ""
    label: str = ""
    conditions: list[str] = field(default_factory=list)
    guessed: bool = False
    related: bool = False
    brackets: int = 0

    def extend(self, tokens: list[Token]) -> None:
        if (
            self.tokens
            and EQUALITY.fullmatch(self.tokens[-1].value)
            and EQUALITY.fullmatch(tokens[0].value)
        ):
            self.tokens.pop()  # a row that ends in = and the next that begins with it
        elif (
            self.tokens
            and OPERATOR.fullmatch(tokens[0].value)
            and self.tokens[-1].value == tokens[0].value
        ):
            self.tokens.pop()
        self.tokens += [tokens[0].beside("CHAR", " "), *tokens] if self.tokens else tokens
        self.related = self.related or _has(tokens, EQUALITY) or _has(tokens, COMPARISON)
        self.brackets += sum((t.value in OPENING) - (t.value in CLOSING) for t in tokens)

    @property
    def is_open(self) -> bool:
        last = self.tokens[-1].value
        return is_relation(last) or (
            bool(OPERATOR.fullmatch(last)) and not _ends_in_money(self.tokens)
        )

    @property
    def is_case(self) -> bool:
        return bool(self.conditions) or bool(_IF.search(self.remarks))


def statements_in(tokens: Sequence[Token]) -> list[Statement]:
    r"""The equations of a formula, and any comparison that stands by itself.

    >>> from moivre.symbolic.notation.syntax.tex import tokenise
    >>> rows = tokenise(r"a &= b & c &= d \\ &= e, \quad 0 < t")
    >>> [(s.text, s.conditions) for s in statements_in(list(rows))]
    [('a = b = e', ('0 < t',)), ('c = d', ())]
    """
    pieces = _with_lists_mended(cut(tokens))
    drafts: list[_Draft] = []
    by_column: dict[int, _Draft] = {}
    current: _Draft | None = None
    labels = _labels(pieces)
    for index, piece in enumerate(pieces):
        following = pieces[index + 1] if index + 1 < len(pieces) else Piece()
        on_same_row = current is not None and "row" not in piece.after
        if current and (on_same_row or not piece.tokens):
            current.remarks += f" {piece.words}"
        elif current and piece.closing:
            current.label += f" {piece.closing}"
        if not piece.tokens or _is_noise(piece, following):
            continue
        if on_same_row and current and current.related and _is_condition(piece, following):
            current.conditions.append(spell(_tidy(piece.tokens)))
            continue
        if is_relation(piece.tokens[0].value) and _starts_cell(piece, pieces[index - 1], current):
            current = by_column.get(piece.column, current)
        if current and _opens_case(current, piece, following):
            signs = [p for p in outermost(current.tokens) if is_relation(current.tokens[p].value)]
            current = _Draft(trim(current.tokens[: signs[0]]) if signs else [])
            drafts.append(current)
        elif current is None or not _continues(current, piece, following):
            doubtful = piece.after == {"cell"} and current is not None and _is_stray(current)
            words = piece.words.removeprefix(piece.closing)
            current = _Draft([], words, labels[index], guessed=doubtful)
            drafts.append(current)
        current.extend(piece.tokens)
        if any(is_equality(token.value) for token in piece.tokens):
            by_column[piece.column] = current
    finished = [statement for draft in drafts for statement in _finished(draft)]
    return [statement for statement in (*finished, *_unchecked(pieces)) if statement.text]


def rows_of(tokens: Sequence[Token]) -> Iterator[tuple[int, list[tuple[str, str]]]]:
    """The line of each row of an array, and the words and the mathematics of its cells."""
    stream = SourceStream(tokens)
    next(token for token in stream if token.value.startswith((r"\begin{array", r"\begin{tab")))
    stream.optional()
    stream.argument()
    body = [t for t in stream if not t.value.startswith(r"\end{") and t.value not in _RULES]
    depths = accumulate((t.value == "{") - (t.value == "}") for t in body)
    rows: list[list[list[Token]]] = [[[]]]
    for token, depth in zip(body, depths, strict=True):
        if token.value == "\\\\" and not depth:
            rows.append([[]])
        elif token.value == "&" and not depth:
            rows[-1].append([])
        elif not token.value.isspace() or rows[-1][-1]:
            rows[-1][-1].append(token)
    for row in filter(any, rows):
        texts = [spell(cell) for cell in row]
        words = (" ".join(_TEXT.findall(text)).strip() for text in texts)
        maths = (_TEXT.sub("", text).strip("~ ") for text in texts)
        yield next(filter(None, row))[0].line, list(zip(words, maths, strict=True))


def _words_of(piece: Piece) -> str:
    """The words of a piece that is nothing but text."""
    if not piece.tokens or not piece.tokens[0].value.startswith((r"\text", r"\m")):
        return ""
    text = spell(piece.tokens)
    return " ".join(re.findall(r"\{([^{}]*)\}", text)) if _LABEL_TEXT.fullmatch(text) else ""


def _labels(pieces: list[Piece]) -> list[str]:
    """For each piece, the words at the start of its row and at the head of its column."""
    labels: list[str] = []
    row = ""
    heads: dict[int, str] = {}
    in_head = True
    for piece, following in pairwise([*pieces, Piece()]):
        words = "" if _leads(piece, following) else _words_of(piece)
        if "row" in piece.after or not labels:
            row = words if piece.column == 0 else piece.words.removeprefix(piece.closing)
        if in_head and piece.closing_column:
            heads[piece.closing_column] = piece.closing
        in_head = in_head and not any(is_relation(token.value) for token in piece.tokens)
        if in_head and piece.column:
            heads[piece.column] = words
        labels.append(f"{row} {'' if in_head else heads.get(piece.column, '')}")
    return labels


def _unchecked(pieces: list[Piece]) -> Iterator[Statement]:
    for before, piece in pairwise([Piece(), *pieces]):
        if sign := piece.sign:
            if is_equality(sign.value):
                yield _skipped([*before.tokens, sign], "its right side is a list of equations")
            else:
                tokens = [*before.tokens, sign.beside("CHAR", f" {sign.value} "), *piece.tokens]
                yield _skipped(tokens, "its relation is not one that is checked")


def _skipped(tokens: list[Token], reason: str) -> Statement:
    return Statement(spell(tokens), (), ((0, tokens[0].line),), skipped=reason)


def _finished(draft: _Draft) -> Iterator[Statement]:
    """The statement of a draft, and one for each equals sign that is left out of it."""
    tokens = draft.tokens
    if not (draft.related or _is_garbled(draft)):
        for _ in range(_signs_in_braces(tokens)):
            yield _skipped(tokens, "it stands inside the argument of a command")
        return
    if CODE[0] in "".join([token.value for token in tokens]):
        signs = [at for at in outermost(tokens) if is_relation(tokens[at].value)]
        # The first sign stays, since it may give a name a new value.
        while len(signs) > 1 and CODE in spell(draft.tokens[signs[-1] :]):
            yield _skipped(draft.tokens[signs[-1] :], "its value is printed by code")
            draft.tokens = draft.tokens[: signs.pop()]
    yield _finish(draft)


def _signs_in_braces(tokens: list[Token]) -> int:
    """Not those of an index, as in a sum, nor those of an event in brackets."""
    count = brackets = 0
    for token in _outside_indices(tokens) if any(t.value == "=" for t in tokens) else ():
        brackets += (token.value in OPENING) - (token.value in CLOSING)
        count += token.value == "=" and not brackets
    return count


def _has(tokens: list[Token], sign: re.Pattern[str]) -> bool:
    if not any(map(sign.fullmatch, {token.value for token in tokens})):
        return False
    return any(sign.fullmatch(tokens[position].value) for position in outermost(tokens))


def _leads(piece: Piece, following: Piece) -> bool:
    """Whether a piece is the left side of the sign that begins the following one."""
    if not following.tokens or not is_relation(following.tokens[0].value):
        return False
    return "row" not in following.after and not _has(piece.tokens, EQUALITY)


def _is_noise(piece: Piece, following: Piece) -> bool:
    text = spell(piece.tokens)
    if piece.words == "distributed as" or text == ".":
        return True
    apart = bool(piece.after - {"cell"}) or bool(following.after - {"cell"})
    return apart and bool(_LABEL.fullmatch(text) or re.fullmatch(r"\\vdots", text))


def _is_condition(piece: Piece, following: Piece) -> bool:
    if is_relation(piece.tokens[0].value) or _leads(piece, following):
        return False
    if _is_range(piece.tokens) and not _has(piece.tokens, OPERATOR):
        return True
    if _has(piece.tokens, EQUALITY):
        return bool(_IF.search(piece.words)) or _is_range(piece.tokens)
    return _has(piece.tokens, COMPARISON) or bool(_IF.search(piece.words))


def _starts_cell(piece: Piece, previous: Piece, current: _Draft | None) -> bool:
    """Whether a sign continues the chain above it in its column, not the text on its left."""
    return (
        current is not None
        and current.related
        and "cell" in piece.after
        and not (current.is_open and "row" in piece.after)
        and ("row" in piece.after or piece.column - previous.column > 1)
    )


def _opens_case(current: _Draft, piece: Piece, following: Piece) -> bool:
    """Rows that each have their own "if" are separate cases of one left side."""
    if "row" not in piece.after or not is_relation(piece.tokens[0].value) or not current.is_case:
        return False
    if "row" in following.after:
        return bool(not following.tokens and _IF.search(following.words))
    return bool(_IF.search(following.words)) or _has(following.tokens, COMPARISON)


def _continues(current: _Draft, piece: Piece, following: Piece) -> bool:
    first = piece.tokens[0].value
    if is_relation(first):
        return "stop" not in piece.after
    # Words that close the row above are a remark on a term, if this row adds the next.
    is_remark = first in "+-−" and piece.closing == piece.words and not _IF.search(piece.words)
    if piece.after & {"stop", "comma"} or ("words" in piece.after and not is_remark):
        return False
    if current.brackets > 0 and piece.after == {"cell"}:
        return True
    own_sign = _has(piece.tokens, EQUALITY) or _leads(piece, following)
    own_sign = own_sign or (following.sign is not None and "row" not in following.after)
    if current.is_open or (current.brackets > 0 and not own_sign):
        return True
    if OPERATOR.fullmatch(first):
        is_aligned = piece.column == 0 or "row" not in piece.after or _leads(piece, following)
        return not (first in "-−" and own_sign and current.related and is_aligned)
    if piece.after == {"gap"} and own_sign != current.related and not _is_label(piece, current):
        current.guessed = True
        return True
    if (
        own_sign
        or not current.related
        or _has(piece.tokens, COMPARISON)
        or _is_label(piece, current)
    ):
        return False
    current.guessed = True
    return "row" in piece.after or piece.column == 1


def _is_label(piece: Piece, current: _Draft) -> bool:
    """Whether what stands apart from an equation is a caption and not a factor."""
    apart = piece.tokens if current.related else current.tokens
    return bool(re.match(r"[IVX]+$|[^\W\d_]{4}|\\text|\\begin|\\[lc]?dots$", spell(apart)))


def _is_stray(draft: _Draft) -> bool:
    """Mathematics with no sign, which may belong to the equation in the next cell."""
    return not draft.related and not draft.tokens[0].value.startswith(r"\text")


def _with_lists_mended(pieces: list[Piece]) -> list[Piece]:
    """Rejoin ``k = 0, 1, \\dots`` and open a statement that is set in brackets."""
    mended: list[Piece] = []
    in_list = False
    for piece in pieces:
        tokens = piece.tokens
        if (
            tokens
            and mended
            and piece.after - {"gap"} == {"comma"}
            and not any(is_relation(t.value) for t in tokens)
        ):
            short = len(spell(mended[-1].tokens[-30:])) < 30
            if in_list or (short and any(t.value == "=" for t in mended[-1].tokens)):
                mended[-1].tokens += [
                    tokens[0].beside("CHAR", ","),
                    tokens[0].beside("CHAR", " "),
                    *tokens,
                ]
                in_list = True
                continue
        in_list = False
        piece.tokens = _without_brackets(tokens) if piece.after else tokens
        mended.append(piece)
    return mended


def _without_brackets(tokens: list[Token]) -> list[Token]:
    inner = [t for t in _tidy(tokens) if t.value not in (r"\left", r"\right")]
    if len(inner) < 3 or inner[0].value != "(" or inner[-1].value != ")" or outermost(inner):
        return tokens
    inner = trim(inner[1:-1], is_blank)
    return inner if _has(inner, EQUALITY) or _has(inner, COMPARISON) else tokens


def _without_bullet(tokens: list[Token]) -> list[Token]:
    """The (i), a) or dot with which an item of a list is typed inside its formula."""
    for end, token in enumerate(tokens[:5]):
        if token.value in WIDE_SPACES and _BULLET.fullmatch(spell(tokens[:end])):
            return tokens[end:]
    return tokens


def _ends_in_money(tokens: list[Token]) -> bool:
    """825,75.- is a sum of money, not an unfinished difference."""
    return spell(tokens[-3:]).replace(" ", "").endswith(".-")


def _tidy(tokens: list[Token]) -> list[Token]:
    """Without the sentence's closing punctuation."""
    tokens = trim(tokens, is_blank)
    while tokens and tokens[-1].value in (".", ",", ":", "?"):
        if spell(tokens[-3:]).replace(" ", "").endswith((r"\right.", "...")):
            break
        tokens = trim(tokens[:-1], is_blank)
    return tokens


def _is_garbled(draft: _Draft) -> bool:
    """An equals sign that is hidden by a bracket left open, or begins a group."""
    if not any("=" in token.value for token in draft.tokens):
        return False
    text = spell(draft.tokens)
    opened = draft.brackets > 0 and not re.search(r"\\right\s*\.", text)
    braces = sum((token.value == "{") - (token.value == "}") for token in draft.tokens)
    return opened or braces > 0 or bool(re.search(r"\{ ?= ?[^}\s]", text))


def _outside_indices(tokens: list[Token]) -> Iterator[Token]:
    stream = SourceStream(tokens)
    for token in stream:
        if token.value in ("_", "^"):
            stream.argument()
        else:
            yield token


def _finish(draft: _Draft) -> Statement:
    tokens = _tidy(_without_bullet(draft.tokens))
    outer = outermost(tokens)
    marked = {id(tokens[position]) for position in outer if is_equality(tokens[position].value)}
    # Signs that a bracket left open has hidden are claims all the same.
    if (draft.brackets or not marked) and _is_garbled(draft):
        hidden = tokens[outer[-1] + 1 :] if marked else tokens
        marked |= {id(token) for token in _outside_indices(hidden) if token.value == "="}
    parts, signs = [], []
    lines: list[tuple[int, int]] = []
    offset = 0
    for text, token in spelled(tokens):
        if id(token) in marked:
            signs.append((offset, offset + len(text)))
        if not lines or lines[-1][1] != token.line:
            lines.append((offset, token.line))
        parts.append(text)
        offset += len(text)
    whole = "".join(parts)
    if len(signs) == 1 and _is_range(tokens) and _is_list(tokens):
        signs = []
    label = "" if draft.label.strip() in draft.remarks else draft.label
    remarks = " ".join(f"{label} {draft.remarks}".split())
    return Statement(
        whole, tuple(signs), tuple(lines), tuple(draft.conditions), remarks, draft.guessed
    )


def _is_range(tokens: list[Token]) -> bool:
    """The comma of a thin space, or of thousands, separates nothing."""
    if len(tokens) > _LONGEST_RANGE:
        return False
    text = " ".join("".join([token.value for token in tokens]).split())
    return bool(_RANGE.fullmatch(_NO_SEPARATOR.sub("", text)))


def _is_list(tokens: list[Token]) -> bool:
    outer = _NO_SEPARATOR.sub("", spell(tokens[position] for position in outermost(tokens)))
    return "," in outer and (bool(_DOTS.search(outer) or _COUNTING.search(outer)) or ", " in outer)

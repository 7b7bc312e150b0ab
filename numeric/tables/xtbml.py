"""XTbML, the format of the Society of Actuaries' table collection."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from moivre.numeric.tables.life_table import (
    Entry,
    LifeTable,
    table_of_rates,
    table_of_survivors,
    with_select_rates,
)
from moivre.numeric.tables.options import FileOptions

# The codes of ContentType that stand for deaths from all causes.
_MORTALITY = {"1", "2", "3", "4", "57", "78", "83", "84", "85"}
_SURVIVORS = "57"
# Some tables are filed under mortality though their titles say otherwise.
_OTHER_TITLES = re.compile(r"adjustment factors|factoring out factors|death plus waiver", re.I)
# The select rates of the UK's 92 series stand in the row of the age attained. The file of AM92
# does not say so, as the others of the series do.
_BY_AGE_ATTAINED = re.compile(r"q\[x-t\]\+t|Male 1991-94 \(AM92\)")


@dataclass(frozen=True)
class _Part:
    """One ``Table`` element: its figures by first axis, then by second."""

    description: str
    axes: tuple[str, ...]
    figures: dict[tuple[int, ...], float]

    @property
    def is_select(self) -> bool:
        # One of the SOA's files spells it "Duation".
        return len(self.axes) == 2 and self.axes[0] == "age" and self.axes[1].startswith("du")

    @property
    def is_first_year(self) -> bool:
        """A select period of one year may be given by age alone."""
        text = self.description.lower()
        return self.axes == ("age",) and "select age" in text and "ultimate age" not in text

    def along_age(self, second: int | None = None) -> list[Entry]:
        return [
            Entry(key[0], value, f"age {key[0]}")
            for key, value in sorted(self.figures.items())
            if second is None or key[1:] == (second,)
        ]


def read_xtbml(text: str, name: str, options: FileOptions) -> LifeTable:
    """The life table in an XTbML document. ``column`` picks one of several, or a year."""
    root = _parse(text, name)
    title = " ".join((root.findtext("ContentClassification/TableName") or "").split())
    label = f"{name} ({title[:100]})" if title else name
    content = root.find("ContentClassification/ContentType")
    code = None if content is None else content.get("tc")
    if content is not None and code is not None and code not in _MORTALITY:
        raise ValueError(f"{label} is not a life table: its content is {content.text!r}")
    if other := _OTHER_TITLES.search(title):
        raise ValueError(f"{label} is not a life table: its title says {other[0]!r}")
    parts = [_part(element, label, options.per or 1.0) for element in root.findall("Table")]
    if not parts:
        raise ValueError(f"{label}: there is no Table element")
    table = _assemble(parts, label, options, code == _SURVIVORS)
    reference = " ".join((root.findtext("ContentClassification/TableReference") or "").split())
    return replace(table, name=name, source=". ".join(filter(None, [title, reference])))


def _parse(text: str, name: str) -> Element:
    try:
        root: Element = ElementTree.fromstring(text.lstrip(), forbid_dtd=True)
    except DefusedXmlException:
        raise ValueError(f"{name}: XML with a DTD or entities is not accepted") from None
    except ParseError as error:
        raise ValueError(f"{name}: not well-formed XML ({error})") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != "XTbML":
        raise ValueError(f"{name}: XML, but not XTbML (its root is <{root.tag[:40]}>)")
    return root


def _part(element: Element, label: str, per: float) -> _Part:
    axes = tuple(
        (axis.findtext("AxisName") or axis.get("id") or "").strip().lower()
        for axis in element.findall("MetaData/AxisDef")
    )
    if (element.findtext("MetaData/ScalingFactor") or "0").strip() not in ("0", "") and per == 1:
        raise ValueError(f"{label}: its figures are scaled; say how with --per, as in --per 1000")
    figures: dict[tuple[int, ...], float] = {}
    for outer in element.findall("Values/Axis"):
        for cell in outer.iter("Y"):
            places = [t for t in (outer.get("t"), cell.get("t", "")) if t is not None]
            if not (cell.text or "").strip():
                continue
            try:
                key, value = tuple(map(int, places)), float(cell.text or "") / per
            except ValueError:
                raise ValueError(
                    f"{label}: {(cell.text or '')[:40]!r} at t={places[-1][:40]!r} is not a "
                    "number at a whole age"
                ) from None
            if key in figures:
                raise ValueError(f"{label}: t={places[-1]!r} appears twice")
            figures[key] = value
    if len({len(key) for key in figures}) > 1:
        raise ValueError(f"{label}: its Axis elements do not all have the same depth")
    description = " ".join((element.findtext("MetaData/TableDescription") or "").split())
    return _Part(description, axes, figures)


def _assemble(parts: list[_Part], label: str, options: FileOptions, counts: bool) -> LifeTable:
    *select, last = parts
    if any("age" not in part.axes for part in parts):
        raise ValueError(f"{label} is not a life table: its figures are not by age")
    if any("month" in part.axes for part in parts):
        raise ValueError(f"{label} is not a life table: its figures are by month of disability")
    if select and all(p.is_select or p.is_first_year for p in select) and _depth(last) == 1:
        table = table_of_rates(label, last.along_age())
        return with_select_rates(table, _select_rates(select))
    if last.is_select:
        raise ValueError(f"{label}: it has select rates but no ultimate ones")
    if _depth(last) == 2 and not select:
        return table_of_rates(label, _one_year(last, label, options.column))
    entries = _one_part(parts, label, options.column).along_age()
    is_survivors = options.kind == "l" or (counts and any(e.value > 1 for e in entries))
    if options.kind == "p":
        entries = [entry._replace(value=1 - entry.value) for entry in entries]
    return (table_of_survivors if is_survivors else table_of_rates)(label, entries)


def _depth(part: _Part) -> int:
    return len(next(iter(part.figures), (0,)))


def _select_rates(parts: list[_Part]) -> dict[int, list[Entry]]:
    rates: dict[int, list[Entry]] = {}
    for part in parts:
        # Most tables count durations from 1, a few from 0; a one-year period may have no axis.
        first = min([1, *(key[1] for key in part.figures if len(key) > 1)])
        for key, value in part.figures.items():
            years = key[1] - first if len(key) > 1 else 0
            selected_at = key[0] - years if _BY_AGE_ATTAINED.search(part.description) else key[0]
            entry = Entry(selected_at + years, value, f"age [{selected_at}]+{years}")
            rates.setdefault(selected_at, []).append(entry)
    return {age: sorted(entries) for age, entries in rates.items()}


def _one_year(part: _Part, label: str, wanted: str | None) -> list[Entry]:
    years = sorted({key[1] for key in part.figures})
    if wanted is None or wanted not in map(str, years):
        raise ValueError(
            f"{label} holds a table for each year from {years[0]} to {years[-1]}; "
            "choose the year with --column"
        )
    return part.along_age(int(wanted))


def _one_part(parts: list[_Part], label: str, wanted: str | None) -> _Part:
    if len(parts) == 1:
        return parts[0]
    for number, part in enumerate(parts, 1):
        if wanted == str(number):
            return part
    ages = [[entry.age for entry in part.along_age()] for part in parts]
    if any(own and own[-1] - own[0] >= len(own) for own in ages):
        raise ValueError(f"{label} is abridged: it gives groups of ages, not every age")
    listed = "".join(f"\n  {k}: {part.description[:150]}" for k, part in enumerate(parts[:20], 1))
    raise ValueError(f"{label} holds {len(parts)} tables; choose one with --column:{listed}")

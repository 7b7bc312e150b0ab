"""Reading and writing the international and the semicolon notation."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from moivre.symbolic.notation.chain import Chain, Doubt, Figure, Member, Name, Sign
from moivre.symbolic.notation.errors import ReadError
from moivre.symbolic.notation.reading import Reading

# Loaded on first use, so that neither side pays for the other.
_HOMES = {
    "read": "moivre.symbolic.notation.reader",
    "read_chain": "moivre.symbolic.notation.reader",
    "write": "moivre.symbolic.notation.writing",
}

if TYPE_CHECKING:
    from moivre.symbolic.notation.reader import read, read_chain
    from moivre.symbolic.notation.writing import write

__all__ = [
    "Chain",
    "Doubt",
    "Figure",
    "Member",
    "Name",
    "ReadError",
    "Reading",
    "Sign",
    "read",
    "read_chain",
    "write",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(_HOMES[name]), name)
    return value

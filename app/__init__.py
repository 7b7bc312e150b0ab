"""moivre: a proof checker for life-insurance mathematics."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

# Loaded on first use, so that the command line starts without SymPy.
_HOMES = {
    "relations": "moivre.deriving",
    "simplify": "moivre.deriving",
    "derive": "moivre.deriving",
    "check": "moivre.documents.checking",
    "LifeTable": "moivre.numeric.tables",
    "load_table": "moivre.numeric.tables",
    "compile_formula": "moivre.evaluation",
    "evaluate": "moivre.evaluation",
    "parse": "moivre.api",
    "prove": "moivre.api",
    "render": "moivre.api",
}

if TYPE_CHECKING:
    from moivre.api import parse as parse
    from moivre.api import prove as prove
    from moivre.api import render as render
    from moivre.deriving import derive as derive
    from moivre.deriving import relations as relations
    from moivre.deriving import simplify as simplify
    from moivre.documents.checking import check as check
    from moivre.evaluation import compile_formula as compile_formula
    from moivre.evaluation import evaluate as evaluate
    from moivre.numeric.tables import LifeTable as LifeTable
    from moivre.numeric.tables import load_table as load_table

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'moivre' has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(_HOMES[name]), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

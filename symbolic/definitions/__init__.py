"""The one definition of each symbol, in simpler symbols and at last in l, its slope and i."""

from moivre.symbolic.definitions import covers, interest, moments, survival
from moivre.symbolic.definitions.registry import NoDefinition, definition

__all__ = ["NoDefinition", "covers", "definition", "interest", "moments", "survival"]

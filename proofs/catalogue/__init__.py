"""The catalogue: named formulas in TOML files, proved afresh whenever they are asked for."""

from moivre.proofs.catalogue.entries import Catalogue, Entry, Topic
from moivre.proofs.catalogue.loading import FORMAT, CatalogueError, load_catalogue
from moivre.proofs.catalogue.works import WORKS, Work

__all__ = [
    "FORMAT",
    "WORKS",
    "Catalogue",
    "CatalogueError",
    "Entry",
    "Topic",
    "Work",
    "load_catalogue",
]

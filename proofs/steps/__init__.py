"""The proof of a claim as a textbook would give it: a few lines, each with its reason."""

from moivre.proofs.steps.assembly import derivation
from moivre.proofs.steps.lines import Derivation, Step

__all__ = ["Derivation", "Step", "derivation"]

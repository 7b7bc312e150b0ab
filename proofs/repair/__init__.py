"""Repair: try small edits on a refuted equation, filter them numerically, prove the survivors."""

from moivre.proofs.repair.search import Suggestion, suggest

__all__ = ["Suggestion", "suggest"]

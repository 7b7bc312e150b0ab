"""Proofs, counterexamples, derivations and the catalogue."""

"""The search for a proof. Nothing here is trusted: the checker confirms every step it offers."""

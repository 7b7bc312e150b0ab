"""From a tree of decorated letters to SymPy objects."""

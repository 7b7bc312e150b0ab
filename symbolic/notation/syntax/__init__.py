"""From text to a tree of decorated letters, before any letter has a meaning."""

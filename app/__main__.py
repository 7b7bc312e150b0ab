"""``python -m moivre``."""

from moivre.cli import main

if __name__ == "__main__":
    main()

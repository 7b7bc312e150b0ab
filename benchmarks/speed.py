"""The speed of moivre as ratios within one run.

    python benchmarks/speed.py [DOCUMENT] [--sample 60]

Without a document it uses the catalogue. It needs a system with ``fork``.
"""

import argparse
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import baseline

import moivre
from moivre.formulas import judge
from moivre.proofs.catalogue import load_catalogue

MOIVRE = (sys.executable, "-m", "moivre")
REPEATS = 5
AGES = ("x", "y", "z", "x+u", "y+u", "z+u", "x+k", "y+k", "z+k", "x+j")


def run(*command: str | Path, cache: Path | None = None) -> tuple[float, float]:
    """Wall seconds, and the megabytes of the largest process."""
    environment = os.environ | ({"MOIVRE_CACHE_DIR": str(cache)} if cache else {})
    started = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, env=environment)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 1):
        sys.exit(f"{command} failed with status {process.returncode}")
    return time.perf_counter() - started, usage.ru_maxrss / 1024


def median_seconds(*command: str | Path, cache: Path | None = None) -> float:
    return statistics.median(run(*command, cache=cache)[0] for _ in range(REPEATS))


def start_up() -> None:
    bare = median_seconds(sys.executable, "-c", "import sympy")
    print(f"import sympy: {bare:.2f} s")
    for arguments in (["--help"], ["prove", r"A_x = 1 - d\ddot{a}_x"]):
        seconds = median_seconds(*MOIVRE, *arguments)
        print(f"moivre {arguments[0]}: {seconds:.2f} s, {seconds / bare:.2f} times that")


def against_sympy(claims: list, sample: int, seconds: float, total: int) -> None:
    """Compare ``seconds`` for ``total`` equations with SymPy's time on a sample of true ones."""
    chosen = random.Random(0).sample(claims, min(sample, len(claims)))
    attempts = [baseline.attempt(claim) for claim in chosen]
    each = statistics.mean(taken for _, taken in attempts)
    proved = sum(success for success, _ in attempts)
    print(f"plain SymPy: proves {proved} of {len(chosen)} true equations, {each:.2f} s each")
    print(
        f"moivre: {total} equations in {seconds:.2f} s, {each * total / seconds:.0f} times as fast"
    )


def catalogue(sample: int) -> None:
    entries = [entry for entry in load_catalogue().entries if not (entry.assume or entry.given)]
    started = time.perf_counter()
    results = [result for entry in entries for _, result in judge(entry.statement, explain=False)]
    seconds = time.perf_counter() - started
    against_sympy(
        [r.claim for r in results if r.verdict == "proved"], sample, seconds, len(results)
    )


def renamed(text: str, copy: int) -> str:
    """The same mathematics at another age, so that no copy can reuse another's results."""
    return re.sub(r"(?<=[({])x(?![A-Za-z])", AGES[copy], text)


def document(path: Path, sample: int) -> None:
    seconds = median_seconds(*MOIVRE, "check", path, "--no-cache")
    with tempfile.TemporaryDirectory() as name:
        folder, text = Path(name), path.read_text(encoding="utf-8")
        draft = folder / path.name
        draft.write_text("\n".join(renamed(text, copy) for copy in range(10)), encoding="utf-8")
        longer, megabytes = run(*MOIVRE, "check", draft, "--no-cache")
        print(f"ten times the size: {longer / seconds:.1f} times as long, {megabytes:.0f} MB")
        draft.write_text(text, encoding="utf-8")
        run(*MOIVRE, "check", draft, cache=folder)
        unchanged = median_seconds(*MOIVRE, "check", draft, cache=folder)
        draft.write_text(text + "\n$A_x = 1 - d \\ddot{a}_x$\n", encoding="utf-8")
        edited, _ = run(*MOIVRE, "check", draft, cache=folder)
        print(f"with the cache: {unchanged:.2f} s unchanged, {edited:.2f} s after a one-line edit")
    decided = [c for c in moivre.check(path).claims if c.verdict in ("proved", "refuted")]
    true = [claim.result.claim for claim in decided if claim.verdict == "proved"]
    against_sympy(true, sample, seconds, len(decided))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("document", nargs="?", type=Path)
    parser.add_argument("--sample", type=int, default=60, help="equations given to SymPy")
    arguments = parser.parse_args()
    if arguments.document:
        start_up()
        document(arguments.document, arguments.sample)
    else:
        catalogue(arguments.sample)


if __name__ == "__main__":
    main()

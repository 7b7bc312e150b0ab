"""The speed of moivre as ratios within one run.

    python benchmarks/speed.py [DOCUMENT] [--sample 60]

Without a document it uses the catalogue. It needs Linux and the ``bench`` extra.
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
from contextlib import suppress
from pathlib import Path

import baseline
import psutil

import moivre
from moivre.proofs.catalogue import load_catalogue

MOIVRE = (sys.executable, "-m", "moivre")
REPEATS = 5
AGES = ("x", "y", "z", "x+u", "y+u", "z+u", "x+k", "y+k", "z+k", "x+j")


def seconds_of(*command, cache=None):
    environment = os.environ | ({"MOIVRE_CACHE_DIR": str(cache)} if cache else {})
    started = time.perf_counter()
    status = subprocess.run(command, stdout=subprocess.DEVNULL, env=environment).returncode
    if status not in (0, 1):
        sys.exit(f"{command} failed with status {status}")
    return time.perf_counter() - started


def megabytes_of(*command):
    """The peak over all its processes together. A page that they share counts once."""
    process, peak = psutil.Popen(command, stdout=subprocess.DEVNULL), 0
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(each.memory_full_info().pss for each in family))
        time.sleep(0.05)
    return peak / 1e6


def in_turn(*measurements):
    """The median of each. They take turns, so that a slow spell of the machine hits them all."""
    rounds = [[measure() for measure in measurements] for _ in range(REPEATS)]
    return map(statistics.median, zip(*rounds, strict=True))


def bare_import():
    return seconds_of(sys.executable, "-c", "import sympy")


def start_up():
    bare, helping, proving = in_turn(
        bare_import,
        lambda: seconds_of(*MOIVRE, "--help"),
        lambda: seconds_of(*MOIVRE, "prove", r"A_x = 1 - d\ddot{a}_x"),
    )
    print(f"import sympy: {bare:.2f} s")
    print(f"--help: {helping / bare:.2f} times that; prove: {proving / bare:.2f} times")


def against_sympy(path, sample):
    """The whole command, timed between the equations of a sample that SymPy is given."""
    decided = [c for c in moivre.check(path).claims if c.verdict in ("proved", "refuted")]
    true = [claim.result.claim for claim in decided if claim.verdict == "proved"]
    if not true:
        sys.exit(f"{path} has no proved equation to give to SymPy")
    attempts, runs = [], []
    for number, claim in enumerate(random.Random(0).sample(true, min(sample, len(true)))):
        attempts.append(baseline.attempt(claim))
        if number % 6 == 0:
            runs.append(seconds_of(*MOIVRE, "check", path, "--no-cache"))
    each, seconds = statistics.mean(taken for _, taken in attempts), statistics.mean(runs)
    proved = sum(success for success, _ in attempts)
    print(f"plain SymPy: proves {proved} of {len(attempts)} true equations, {each:.2f} s each")
    ratio = each * len(decided) / seconds
    print(f"moivre: decides {len(decided)} in {seconds:.2f} s, {ratio:.0f} times as fast")


def renamed(text, copy):
    """The same mathematics at another age, so that no copy can reuse another's results."""
    return re.sub(r"(?<=[({])x(?![A-Za-z])", AGES[copy], text)


def tenfold(path, folder):
    longer, text = folder / f"long-{path.name}", path.read_text(encoding="utf-8")
    longer.write_text("\n".join(renamed(text, copy) for copy in range(10)), encoding="utf-8")
    once, ten = ((*MOIVRE, "check", each, "--no-cache") for each in (path, longer))
    short, long = in_turn(lambda: seconds_of(*once), lambda: seconds_of(*ten))
    print(f"ten times the size: {long / short:.1f} times as long")
    print(f"memory: {megabytes_of(*once):.0f} MB, and {megabytes_of(*ten):.0f} MB at ten times")


def with_the_cache(path, folder):
    draft, lines = folder / path.name, path.read_text(encoding="utf-8").split("\n")
    equations = [number for number, line in enumerate(lines) if re.search(r"\$.*=.*\$", line)]
    chance = random.Random(0)

    def save_and_check():
        draft.write_text("\n".join(lines), encoding="utf-8")
        return seconds_of(*MOIVRE, "check", draft, cache=folder)

    def spoil_a_line():
        number = chance.choice(equations)
        lines[number] = "= 1 +".join(lines[number].rsplit("=", 1))
        return save_and_check()

    def define_a_name():
        lines[0] = f"$c = {chance.randrange(99)} + i$ {lines[0]}"
        return save_and_check()

    save_and_check()
    bare, *times = in_turn(bare_import, save_and_check, spoil_a_line, define_a_name)
    cases = ("unchanged", "one line spoilt", "a name defined at the top")
    for case, seconds in zip(cases, times, strict=True):
        print(f"with the cache, {case}: {seconds:.2f} s, {seconds / bare:.1f} times import sympy")


def catalogue_as_document(folder):
    """Its identities that need no assumption or condition."""
    entries = (entry for entry in load_catalogue().entries if not (entry.assume or entry.given))
    path = folder / "catalogue.md"
    path.write_text("".join(f"# {n}\n$${e.statement}$$\n" for n, e in enumerate(entries)), "utf-8")
    return path


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("document", nargs="?", type=Path)
    parser.add_argument("--sample", type=int, default=60, help="equations given to SymPy")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder, path = Path(name), arguments.document
        against_sympy(path or catalogue_as_document(folder), arguments.sample)
        if path:
            start_up()
            with_the_cache(path, folder)
            tenfold(path, folder)


if __name__ == "__main__":
    main()

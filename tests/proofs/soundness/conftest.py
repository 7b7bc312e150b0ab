import sys
from pathlib import Path

# The generator of random claims is kept beside the benchmark that makes the long run.
sys.path.append(str(Path(__file__).resolve().parents[3] / "benchmarks"))

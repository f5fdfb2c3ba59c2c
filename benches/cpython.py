#!/usr/bin/env python3
"""Time Tetra's interpreter against the Python that runs this script, on the same pi loop.

    cargo build --release && benches/cpython.py

Tetra's time includes starting its process. Exits with status 1 if Tetra is the slower.
"""

import argparse
import math
import platform
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

from cost import add_binary_option

BENCHES = Path(__file__).resolve().parent
TERMS = 5_000_000
ROUNDS = 5


def in_python() -> float:
    terms, total, sign, i = float(TERMS), 0.0, 1.0, 0.0
    while i < terms:
        total += sign / (i * 2.0 + 1.0)
        sign = -sign
        i += 1.0
    return total * 4.0


def in_tetra(binary: Path) -> float:
    command = [str(binary), "run", str(BENCHES / "programs" / "pi.tetra")]
    return float(subprocess.check_output(command, input=str(TERMS), text=True))


def seconds(compute_pi: Callable[[], float]) -> float:
    start = time.perf_counter()
    result = compute_pi()
    elapsed = time.perf_counter() - start
    if not math.isclose(result, math.pi, abs_tol=1e-4):
        sys.exit(f"{result} is not pi")
    return elapsed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add_binary_option(parser)
    binary = parser.parse_args().tetra
    pairs = [(seconds(in_python), seconds(lambda: in_tetra(binary))) for _ in range(ROUNDS)]
    python, tetra = (statistics.median(column) for column in zip(*pairs, strict=True))
    print(
        f"{TERMS:,} terms: {platform.python_implementation()} {platform.python_version()} {python:.3f} s,",
        f"Tetra's interpreter {tetra:.3f} s, {python / tetra:.2f}× as fast",
    )
    return int(tetra > python)


if __name__ == "__main__":
    sys.exit(main())

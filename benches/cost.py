"""What one run of the `tetra` command costs. Needs GNU time (Debian's `time`)."""

import argparse
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MEGABYTE = 1_000_000


@dataclass
class Cost:
    seconds: float
    megabytes: float
    messages: str
    # Of all threads, and of the programs that it ran.
    cpu_seconds: float


def binary(path: str) -> Path:
    if not Path(path).is_file():
        raise argparse.ArgumentTypeError(f"{path} does not exist: run `cargo build --release`")
    return Path(path).resolve()


def add_binary_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--tetra", type=binary, default=str(ROOT / "target" / "release" / "tetra"))


def measure(command: list[str | Path], folder: Path) -> Cost:
    """Run a command that must succeed, and return its wall time and its peak resident memory."""
    started = time.perf_counter()
    # Python's own child would report Python's memory as its least.
    timed: list[str | Path] = ["time", "--format", "%M %U %S", *command]
    run = subprocess.run(timed, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=False)
    seconds = time.perf_counter() - started
    messages, _, usage = run.stderr.decode().rstrip().rpartition("\n")
    if run.returncode != 0:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{messages[:2000]}")
    kibibytes, user, system = map(float, usage.split())
    return Cost(seconds, kibibytes * 1024 / MEGABYTE, messages, user + system)

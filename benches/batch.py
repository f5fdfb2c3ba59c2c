#!/usr/bin/env python3
"""Measure what batch rendering costs in memory, and what writing PNGs costs in time.

    cargo build --release && benches/batch.py

Exits with status 1 if a figure misses its target.
"""

import argparse
import os
import statistics
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from cost import MEGABYTE, ROOT, Cost, add_binary_option, measure

KERNELS = ROOT / "benches" / "kernels"

# Two runs of one command differ by this much, since a strip is allocated only when encoding falls behind.
STRIP_MEGABYTES = 640 * 360 * 4 / MEGABYTE


@dataclass
class Figure:
    name: str
    value: float
    limit: float
    unit: str


@dataclass
class Bench:
    tetra: Path
    folder: Path

    def render(self, shader: Path, *options: str) -> Cost:
        cost = measure([self.tetra, "render", shader, *options], self.folder)
        for picture in self.folder.glob("*.png"):
            picture.unlink()
        return cost

    def memory(self, shader: Path) -> Iterator[Figure]:
        hundred = self.render(shader, "--frames", "0..99", "-o", "####.png").megabytes
        thousand = self.render(shader, "--frames", "0..999", "-o", "####.png").megabytes
        name = f"1,000 frames of 640x360, where 100 take {hundred:.1f} MB"
        yield Figure(name, thousand, hundred + 2 * STRIP_MEGABYTES, "MB")

        four_k = self.render(shader, "--size", "3840x2160", "-o", "4k.png").megabytes
        yield Figure("a 3840x2160 PNG", four_k, 2 * 3840 * 2160 * 4 / MEGABYTE + 64, "MB")

        poster = self.render(shader, "--size", "16384x16384", "-o", "poster.png").megabytes
        yield Figure("a 16384x16384 PNG", poster, 256, "MB")

    def png_overhead(self, shader: Path, rounds: int) -> Iterator[Figure]:
        """Whole runs in pairs: one writes PNGs, and one hands its pixels to the null device untouched."""
        frames = ["--size", "1080p", "--frames", "0..19"]
        added = []
        for _ in range(rounds):
            alone = self.render(shader, *frames, "-o", os.devnull, "--format", "rgba", "--alpha")
            written = self.render(shader, *frames, "-o", "####.png")
            added.append(100 * (written.seconds / alone.seconds - 1))
        name = f"time added by PNGs, {shader.name} at 1080p ({min(added):.1f} to {max(added):.1f})"
        yield Figure(name, statistics.median(added), 25, "%")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add_binary_option(parser)
    parser.add_argument("--only", choices=["memory", "time"])
    parser.add_argument("--shader", type=Path, help="by default mandelbrot for memory, and terrain for time")
    parser.add_argument("--rounds", type=int, default=5, help="how many pairs of runs are timed")
    arguments = parser.parse_args()
    shader = arguments.shader and arguments.shader.resolve()

    figures: list[Figure] = []
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.tetra, Path(folder))
        if arguments.only != "time":
            figures += bench.memory(shader or KERNELS / "mandelbrot.glsl")
        if arguments.only != "memory":
            figures += bench.png_overhead(shader or KERNELS / "terrain.glsl", arguments.rounds)
    for figure in figures:
        verdict = "within" if figure.value <= figure.limit else "OVER"
        print(f"{figure.name:<62}{figure.value:7.1f} {figure.unit:<2}  {verdict} {figure.limit:.1f}")
    sys.exit(any(figure.value > figure.limit for figure in figures))


if __name__ == "__main__":
    main()

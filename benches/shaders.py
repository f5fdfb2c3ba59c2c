#!/usr/bin/env python3
"""Time shaders on each back end beside the newest llvmpipe, and print Markdown tables.

    cargo build --release
    benches/shaders.py                  the kernels and their Tetra twins
    benches/shaders.py a.glsl b.json    any shaders, buffers included

Each round runs every engine once, in a new process. A run's frame time is its best frame after the
first, and a figure is the median over the rounds. A shader that fails, or whose picture is not
llvmpipe's, is named below the tables and left out of them; the exit status is then 1.

Needs what llvmpipe.py needs.
"""

import argparse
import json
import os
import platform
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from cost import add_binary_option
from PIL import Image, ImageChops, ImageStat

BENCHES = Path(__file__).resolve().parent
BACKENDS = ["cranelift", "avx2", "avx512"]
LLVMPIPE = "llvmpipe"
LONGEST_RUN_SECONDS = 300

# Hashes built on `sin` differ between correct implementations, so only the mean colour must agree.
MEAN_COLOUR_TOLERANCE = 20
PIXEL_TOLERANCE = 4


class Failure(Exception):
    """Why a shader has no figures."""


@dataclass
class Run:
    compile_s: float
    first_frame_s: float
    frame_s: float
    backend: str
    picture: Image.Image


@dataclass
class Row:
    name: str
    # By engine and number of threads.
    runs: dict[tuple[str, int], list[Run]]
    same_pixels: float

    def median(self, engine: str, threads: int, figure: Callable[[Run], float]) -> float:
        return statistics.median(map(figure, self.runs[engine, threads]))


@dataclass
class Bench:
    tetra: Path
    size: tuple[int, int]
    frames: int
    time: float
    media: Path | None

    def run(self, engine: str, shader: Path, threads: int) -> Run:
        if engine == LLVMPIPE:
            # A twin's peer is the GLSL beside it.
            source = shader.with_suffix(".glsl") if shader.suffix == ".tetra" else shader
            command = [str(BENCHES / "newest-mesa.sh"), str(BENCHES / "llvmpipe.py"), str(source)]
        else:
            command = [str(self.tetra), "render", str(shader), "--backend", engine, "-o-", "--format=rgb24"]
        with tempfile.TemporaryDirectory() as folder:
            stats_file = Path(folder) / "stats.json"
            command += [f"--size={self.size[0]}x{self.size[1]}", f"--frames=0..{self.frames - 1}"]
            command += [f"--time={self.time}", f"--threads={threads}", f"--stats={stats_file}"]
            command += [f"--media={self.media or shader.parent}"]
            try:
                done = subprocess.run(command, capture_output=True, timeout=LONGEST_RUN_SECONDS, check=False)
            except subprocess.TimeoutExpired:
                raise Failure(f"{engine} took over {LONGEST_RUN_SECONDS} s") from None
            if done.returncode != 0:
                raise Failure(f"{engine} failed: {cause_in(done.stderr)}")
            stats = json.loads(stats_file.read_text())
        if stats.get("engine") == "interpreter":
            raise Failure(f"{engine} fell back to the interpreter: {stats['fallback']}")
        first, *later = stats["frame_s"]
        picture = Image.frombytes("RGB", self.size, done.stdout[-3 * self.size[0] * self.size[1] :])
        return Run(stats["compile_s"], stats["compile_s"] + first, min(later), stats["backend"], picture)

    def can_use(self, backend: str) -> bool:
        try:
            self.run(backend, BENCHES.parent / "examples" / "gradient.tetra", 1)
        except Failure as failure:
            print(f"left out: {failure}", file=sys.stderr)
            return False
        return True

    def measure(self, shader: Path, backends: list[str], threads: set[int], rounds: int) -> Row:
        runs: dict[tuple[str, int], list[Run]] = {}
        for _ in range(rounds):
            for count in threads:
                for engine in [LLVMPIPE, *backends]:
                    runs.setdefault((engine, count), []).append(self.run(engine, shader, count))
        reference = runs[LLVMPIPE, min(threads)][0].picture
        shares = [same_share(reference, runs[backend, min(threads)][0].picture) for backend in backends]
        return Row(shader.name, runs, min(shares))


def cause_in(errors: bytes) -> str:
    lines = errors.decode(errors="replace").strip().splitlines() or ["no message"]
    return next((line for line in lines if "error:" in line), lines[-1])


def same_share(reference: Image.Image, picture: Image.Image) -> float:
    means = zip(ImageStat.Stat(reference).mean, ImageStat.Stat(picture).mean, strict=True)
    if any(abs(theirs - ours) > MEAN_COLOUR_TOLERANCE for theirs, ours in means):
        raise Failure("the picture is not llvmpipe's")
    red, green, blue = ImageChops.difference(reference, picture).split()
    counts = ImageChops.lighter(red, ImageChops.lighter(green, blue)).histogram()
    return sum(counts[: PIXEL_TOLERANCE + 1]) / sum(counts)


def print_table(title: str, headings: list[str], rows: Iterable[list[str]]) -> None:
    print(f"\n### {title}\n")
    for cells in [["Shader", *headings], ["---"] + ["---:"] * len(headings), *rows]:
        print("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |")


def print_times(
    title: str,
    rows: list[Row],
    backends: list[str],
    theirs: Callable[[Row], float],
    ours: Callable[[Row, str], float],
) -> None:
    """Times, each with how many times it goes into llvmpipe's."""
    ratios = [[theirs(row) / ours(row, backend) for row in rows] for backend in backends]
    lines = [
        [row.name, f"{1000 * theirs(row):.1f}"]
        + [
            f"{1000 * ours(row, backend):.1f} ({theirs(row) / ours(row, backend):.2f}×)"
            for backend in backends
        ]
        for row in rows
    ]
    for name, summary in ("geometric mean", statistics.geometric_mean), ("median", statistics.median):
        lines.append([f"**{name}**", ""] + [f"{summary(column):.2f}×" for column in ratios])
    lines.append(["**lowest**", ""] + [f"{min(column):.2f}×" for column in ratios])
    print_table(title, [LLVMPIPE, *backends], lines)


def print_report(rows: list[Row], backends: list[str], threads: int) -> None:
    def frame(row: Row, engine: str, count: int = threads) -> float:
        return row.median(engine, count, lambda run: run.frame_s)

    def first_frame(row: Row, engine: str = LLVMPIPE) -> float:
        return row.median(engine, threads, lambda run: run.first_frame_s)

    def compiling(row: Row, engine: str) -> float:
        return row.median(engine, threads, lambda run: run.compile_s)

    print_times("A frame, in ms", rows, backends, lambda row: frame(row, LLVMPIPE), frame)
    print_times("The first frame with compiling, in ms", rows, backends, first_frame, first_frame)
    print_times("Compiling, against llvmpipe's first frame, in ms", rows, backends, first_frame, compiling)
    engines = [LLVMPIPE, *backends]
    gains = [[frame(row, engine, 1) / frame(row, engine, 2) for engine in engines] for row in rows]
    gains.append([statistics.geometric_mean(column) for column in zip(*gains, strict=True)])
    names = [row.name for row in rows] + ["**geometric mean**"]
    lines = ([name, *(f"{gain:.2f}×" for gain in line)] for name, line in zip(names, gains, strict=True))
    print_table("Gain from a second core", engines, lines)
    shares = ([row.name, f"{row.same_pixels:.1%}"] for row in rows)
    print_table(f"Pixels within {PIXEL_TOLERANCE}/255 of llvmpipe's", ["Share"], shares)


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    return next((line.split(": ")[-1] for line in lines if line.startswith("model name")), platform.machine())


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("shaders", nargs="*", type=Path, help="GLSL with mainImage, or Shadertoy exports")
    add_binary_option(parser)
    parser.add_argument("--backend", action="append", choices=BACKENDS, help="default: all that run here")
    parser.add_argument("--size", type=int, nargs=2, default=[640, 360], metavar=("W", "H"))
    parser.add_argument("--frames", type=int, default=5, help="in each run")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--threads", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument("--time", type=float, default=3.7, help="iTime of the first frame")
    parser.add_argument("--media", type=Path, help="the textures' folder; default: each shader's own")
    arguments = parser.parse_args()
    if arguments.frames < 2 or min(arguments.rounds, arguments.threads, *arguments.size) < 1:
        parser.error("--frames must be at least 2, and the other counts at least 1")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    width, height = arguments.size
    bench = Bench(
        arguments.tetra.resolve(), (width, height), arguments.frames, arguments.time, arguments.media
    )
    backends = arguments.backend or list(filter(bench.can_use, BACKENDS))
    if not backends:
        sys.exit("no back end works")
    threads = {arguments.threads, 1, 2}
    rows, failures = [], []
    for shader in arguments.shaders or sorted((BENCHES / "kernels").iterdir()):
        print(shader.name, file=sys.stderr)
        try:
            rows.append(bench.measure(shader, backends, threads, arguments.rounds))
        except Failure as failure:
            failures.append(f"- {shader.name}: {failure}")
    if rows:
        driver = rows[0].runs[LLVMPIPE, arguments.threads][0].backend
        print(f"{processor()}; {arguments.threads} threads; {width}×{height}; {driver}.")
        print_report(rows, backends, arguments.threads)
    if failures:
        print("\n### Left out\n", *failures, sep="\n")
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main())

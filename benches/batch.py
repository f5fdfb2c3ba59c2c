#!/usr/bin/env python3
"""Measure what batch rendering costs in memory, and in time: PNGs, a resume, and filtering a video.

    cargo build --release && benches/batch.py

Exits with status 1 if a figure misses its target.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from cost import MEGABYTE, ROOT, Cost, add_binary_option, measure

KERNELS = ROOT / "benches" / "kernels"

# Two runs of one command differ by this much, since a strip is allocated only when encoding falls behind.
STRIP_MEGABYTES = 640 * 360 * 4 / MEGABYTE

FEEDBACK = ROOT / "examples" / "ink"

PASS_THROUGH = "void mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, p / iResolution.xy); }"

FFMPEG = "ffmpeg -v error -y -nostdin"

# Moving shapes with sound. A camera's grain makes work for the codecs, so the clean clip shows more of ours.
CLIP = """-f lavfi -i testsrc2=size=1920x1080:rate=30{grain} -f lavfi -i sine=sample_rate=48000
    -t 8 -ac 2 -pix_fmt yuv420p -colorspace bt709 -preset veryfast -crf 21 clip.mp4"""
GRAINS = {"clean": "", "grainy": ",noise=alls=6:allf=t"}

# What tetra asks of the encoders for an MP4 of the default quality. ffmpeg's own default is slower.
SAME_SETTINGS = """-threads 4 -c:v libx264 -crf 15 -preset veryfast -c:a aac -b:a 256k
    -x264-params cpu-independent=1:rc-lookahead=5:sync-lookahead=0"""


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

    def resume(self, shader: Path) -> Iterator[Figure]:
        """A whole run of 2,000 frames, and then the rest of one that was killed after 1,800."""
        options = ["--size", "320x180", "--frames", "0..1999", "-o", "a.mp4", "--stats", "stats.json"]
        whole = self.render(shader, *options)
        saving = json.loads((self.folder / "stats.json").read_text())["checkpoint_s"]
        single = (self.folder / "a.mp4").rename(self.folder / "single.mp4")

        parts = self.folder / "a.mp4.parts"
        with subprocess.Popen([self.tetra, "render", "-q", shader, *options], cwd=self.folder) as run:
            while not (parts / "frame-00001800.png").exists() and run.poll() is None:
                time.sleep(0.005)
            run.kill()
        saved = sum(file.stat().st_size for file in parts.glob("checkpoints/*.buffers"))
        rest = self.render(shader, *options, "--resume")
        if (self.folder / "a.mp4").read_bytes() != single.read_bytes():
            sys.exit("the resumed video differs from a single run's")

        yield Figure(
            f"a resume at 90%, of {whole.seconds:.1f} s", 100 * rest.seconds / whole.seconds, 20, "%"
        )
        share = 100 * rest.cpu_seconds / whole.cpu_seconds
        yield Figure(f"the same in CPU time, of {whole.cpu_seconds:.1f} s", share, 20, "%")
        yield Figure("time spent on checkpoints", 100 * saving / whole.seconds, 5, "%")
        yield Figure("checkpoints on the disk at the kill", saved / MEGABYTE, 2**30 / MEGABYTE, "MB")

    def pass_through(self, clip: str, rounds: int) -> Iterator[Figure]:
        """Whole runs in turn: tetra filters a 1080p clip, and ffmpeg alone decodes and encodes it."""

        def ffmpeg(options: str) -> Cost:
            return measure([*FFMPEG.split(), *options.split()], self.folder)

        ffmpeg(CLIP.format(grain=GRAINS[clip]))
        shader = self.folder / "through.glsl"
        shader.write_text(PASS_THROUGH)
        ratios: dict[str, list[float]] = {"time": [], "CPU time": []}
        for _ in range(rounds):
            ours = self.render(shader, "--input", "clip.mp4", "-o", "ours.mp4")
            alone = ffmpeg(f"-i clip.mp4 {SAME_SETTINGS} alone.mp4")
            ratios["time"].append(ours.seconds / alone.seconds)
            ratios["CPU time"].append(ours.cpu_seconds / alone.cpu_seconds)
        for name, found in ratios.items():
            name = f"a {clip} clip, filter / ffmpeg in {name} ({min(found):.2f} to {max(found):.2f})"
            yield Figure(name, statistics.median(found), 1.5, "x")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add_binary_option(parser)
    parser.add_argument("--only", choices=["memory", "time", "resume", "filter"])
    parser.add_argument("--shader", type=Path, help="instead of mandelbrot, terrain and ink")
    parser.add_argument("--rounds", type=int, default=5, help="how many pairs of runs are timed")
    arguments = parser.parse_args()
    shader = arguments.shader and arguments.shader.resolve()

    figures: list[Figure] = []
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.tetra, Path(folder))
        if arguments.only in (None, "memory"):
            figures += bench.memory(shader or KERNELS / "mandelbrot.glsl")
        if arguments.only in (None, "time"):
            figures += bench.png_overhead(shader or KERNELS / "terrain.glsl", arguments.rounds)
        if arguments.only in (None, "resume"):
            figures += bench.resume(shader or FEEDBACK)
        if arguments.only in (None, "filter"):
            for clip in GRAINS:
                figures += bench.pass_through(clip, arguments.rounds)
    for figure in figures:
        verdict = "within" if figure.value <= figure.limit else "OVER"
        print(f"{figure.name:<66}{figure.value:8.2f} {figure.unit:<2}  {verdict} {figure.limit:.1f}")
    sys.exit(any(figure.value > figure.limit for figure in figures))


if __name__ == "__main__":
    main()

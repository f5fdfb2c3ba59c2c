#!/usr/bin/env python3
"""Race tetra against llvmpipe or other builds, and print each peer's CPU time for a frame over tetra's.

    benches/race.py --repo CORPUS --list benches/lists/tuning.txt --against llvmpipe
    benches/race.py a.glsl --against 'env LP_NATIVE_VECTOR_WIDTH=128 llvmpipe' --backend cranelift
    benches/race.py a.glsl --against /tmp/old-tetra --against /tmp/older-tetra

A shared machine's speed can halve from one second to the next. So all sides run at once on one core,
where the kernel alternates them every few milliseconds and they meet the same conditions. Time all
but stands still, so that each side draws the same picture throughout. The first frame does not count.

Linux only. `llvmpipe` is the newest, through newest-mesa.sh, and needs what llvmpipe.py needs.
"""

import argparse
import json
import os
import queue
import shlex
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from corpus import Shader, add_shader_options, chosen_names, prepare, write_picture
from cost import add_binary_option

BENCHES = Path(__file__).resolve().parent
LLVMPIPE = "llvmpipe"
RATE = 10_000
START = 3.7


class Failure(Exception):
    """Why a shader has no figures."""


@dataclass
class Race:
    shader: Shader
    core: int
    size: str
    backend: str | None

    def start(self, command: list[str], *options: str) -> subprocess.Popen[bytes]:
        shared = [f"--size={self.size}", f"--time={START}", f"--fps={RATE}", f"--media={self.shader.media}"]
        return subprocess.Popen(
            ["taskset", "-c", str(self.core), *command, str(self.shader.file), *shared, *options],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )

    def start_tetra(self, side: list[str], frames: int) -> subprocess.Popen[bytes]:
        options = [f"--frames=0..{frames - 1}", "--threads=1", "-o", os.devnull, "--format=rgb24"]
        return self.start([*side, "render"], *options, *[f"--backend={self.backend}"] * bool(self.backend))

    def start_llvmpipe(self, side: list[str]) -> subprocess.Popen[bytes]:
        """Returns once it has drawn its first frame."""
        script = [str(BENCHES / "newest-mesa.sh"), str(BENCHES / "llvmpipe.py")]
        process = self.start(side[:-1] + script, "--threads=0", "--race")
        if not (process.stdout and process.stdout.readline()):
            raise Failure("llvmpipe failed")
        return process

    def tetra_seconds(self, sides: list[list[str]], frames: int) -> list[float]:
        processes = [self.start_tetra(side, frames) for side in sides]
        ends = [os.wait4(process.pid, 0) for process in processes]
        for side, (_, status, _) in zip(sides, ends, strict=True):
            if status != 0:
                raise Failure(f"{side[-1]} failed")
        return [usage.ru_utime + usage.ru_stime for _, _, usage in ends]

    def run(self, sides: list[list[str]], seconds: float) -> list[float]:
        """Each side's CPU time for a frame."""
        builds = [side for side in sides if side[-1] != LLVMPIPE]
        first = self.tetra_seconds(builds, 1)
        # Compiling can hide a light shader's frames, so the count grows until they show.
        frames = 1
        while (taken := self.tetra_seconds(builds[:1], 1 + frames)[0] - first[0]) < seconds / 8:
            frames *= 4
        frames = max(1, round(frames * seconds / taken))
        peers = [self.start_llvmpipe(side) for side in sides if side[-1] == LLVMPIPE]
        try:
            whole = self.tetra_seconds(builds, 1 + frames)
        finally:
            reports = [peer.communicate()[0] for peer in peers]
        ours = iter((total - start) / frames for total, start in zip(whole, first, strict=True))
        theirs = iter(float(json.loads(report)["cpu_frame_s"]) for report in reports)
        return [next(theirs if side[-1] == LLVMPIPE else ours) for side in sides]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add_shader_options(parser)
    add_binary_option(parser)
    parser.add_argument("--against", action="append", required=True, metavar="COMMAND")
    parser.add_argument("--backend", help="for every build; default: the fastest")
    parser.add_argument("--size", default="640x360", metavar="WxH")
    parser.add_argument("--seconds", type=float, default=1.0, help="about how long tetra draws each shader")
    parser.add_argument("--media", type=Path, help="the real textures; default: one picture for all")
    parser.add_argument("--jobs", type=int, default=2, help="how many cores hold a race each")
    return parser.parse_args()


def main() -> int:
    arguments = parse_arguments()
    names, sides = chosen_names(arguments), [[str(arguments.tetra)], *map(shlex.split, arguments.against)]
    if any(side[-1] == LLVMPIPE for side in sides):
        subprocess.run([BENCHES / "newest-mesa.sh", "-c", ""], check=True)
    cores: queue.SimpleQueue[int] = queue.SimpleQueue()
    for core in sorted(os.sched_getaffinity(0))[: arguments.jobs]:
        cores.put(core)

    def ratios(name: str, folder: Path) -> list[float] | None:
        shader, core = prepare(name, arguments.repo, folder, arguments.media), cores.get()
        try:
            race = Race(shader, core, arguments.size, arguments.backend)
            ours, *theirs = race.run(sides, arguments.seconds)
        except Failure as failure:
            print(f"{Path(name).stem:12} {failure}", flush=True)
            return None
        finally:
            cores.put(core)
        row = [peer / ours for peer in theirs]
        print(f"{Path(name).stem:12} {1000 * ours:8.1f} ms", *(f"{it:6.2f}×" for it in row), flush=True)
        return row

    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(cores.qsize()) as pool:
        write_picture(Path(folder))
        results = list(pool.map(lambda name: ratios(name, Path(folder)), names))
    columns = list(zip(*filter(None, results), strict=True))
    for title, summary in ("geometric mean", statistics.geometric_mean), ("lowest", min):
        print(f"{title:24}", *(f"{summary(column):6.2f}×" for column in columns))
    return int(None in results)


if __name__ == "__main__":
    sys.exit(main())

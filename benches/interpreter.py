#!/usr/bin/env python3
"""Time the interpreter of two builds on shaders, and print how many times as fast the newer one is.

    benches/interpreter.py --against OLD benches/kernels/*.glsl
    benches/interpreter.py --against OLD --list LIST --repo GIT

The builds take turns, on one thread. A figure is the CPU time of a whole `render --no-jit`, loading
included, and the least over the rounds. The picture is grown until the older build takes --seconds. Both
must write the same floats, or the shader is left out and the exit status is 1.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from corpus import Shader, add_shader_options, chosen_names, prepare, write_picture
from cost import add_binary_option, binary

TALLEST = 720


def render(tetra: Path, shader: Shader, height: int, out: Path) -> tuple[float, bytes | None]:
    """The CPU seconds, and the picture if the render succeeded."""
    command: list[str | Path] = [tetra, "render", shader.file, "--no-jit", "--threads=1", "--time=3.7"]
    command += [f"--size={2 * height}x{height}", "--media", shader.media, "--alpha", "-o", out]
    process = subprocess.Popen(command, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    return usage.ru_utime + usage.ru_stime, out.read_bytes() if status == 0 else None


def race(shader: Shader, arguments: argparse.Namespace, out: Path) -> tuple[int, float, float] | None:
    """The picture's height, then the older and the newer build's seconds."""
    height = 4
    seconds, expected = render(arguments.against, shader, height, out)
    while expected and seconds < arguments.seconds and height < TALLEST:
        growth = min(1.1 * (arguments.seconds / seconds) ** 0.5, 4)
        height = min(2 * int(height * growth / 2) + 2, TALLEST)
        seconds, expected = render(arguments.against, shader, height, out)
    old = [seconds]
    new: list[float] = []
    for _ in range(arguments.rounds):
        if new:
            old.append(render(arguments.against, shader, height, out)[0])
        seconds, picture = render(arguments.tetra, shader, height, out)
        if picture is None or picture != expected:
            return None
        new.append(seconds)
    return height, min(old), min(new)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add_shader_options(parser)
    add_binary_option(parser)
    parser.add_argument("--against", type=binary, required=True, metavar="OLD", help="the older build")
    parser.add_argument("--seconds", type=float, default=1.0)
    parser.add_argument("--rounds", type=int, default=2, choices=range(1, 100), metavar="N")
    arguments = parser.parse_args()

    ratios, failed = [], False
    print("| Shader | Size | Older, s | Newer, s | Ratio |\n|---|---:|---:|---:|---:|")
    with tempfile.TemporaryDirectory() as scratch:
        write_picture(Path(scratch))
        for name in chosen_names(arguments):
            times = race(prepare(name, arguments.repo, Path(scratch)), arguments, Path(scratch) / "out.exr")
            if times is None:
                print(f"{name} failed, or its pictures differ", file=sys.stderr)
                failed = True
                continue
            height, old, new = times
            ratios.append(old / new)
            size = f"{2 * height}×{height}"
            print(f"| {Path(name).name} | {size} | {old:.3f} | {new:.3f} | {old / new:.2f}× |", flush=True)
    if ratios:
        print(f"| **geometric mean** | | | | {statistics.geometric_mean(ratios):.2f}× |")
        print(f"| **lowest** | | | | {min(ratios):.2f}× |")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())

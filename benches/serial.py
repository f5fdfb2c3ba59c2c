#!/usr/bin/env python3
"""Print how much of a render's CPU time more cores could not share, and the most that 64 could gain.

    benches/serial.py --repo CORPUS --list benches/lists/held-out.txt --format png

The pool's threads draw. The main thread runs per-frame code while they wait, and one more thread encodes
while they draw the next frame. So a frame takes at least the main thread's time and a 64th of the pool's,
and at least the encoder's. Linux only.
"""

import argparse
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from corpus import Shader, add_shader_options, chosen_names, prepare, write_picture
from cost import add_binary_option

CORES = 64
# In seconds of the pool's CPU time: long enough to compile and draw a first frame.
WARM_UP = 0.5


def thread_seconds(process: subprocess.Popen[bytes]) -> list[float]:
    """The CPU time of the main thread, of the pool, and of the rest."""
    seconds = [0.0, 0.0, 0.0]
    if process.poll() is not None:
        raise SystemExit(f"{process.args!r} ended early")
    for task in Path(f"/proc/{process.pid}/task").iterdir():
        is_pool = (task / "comm").read_text().startswith("tetra ")
        role = 0 if int(task.name) == process.pid else 1 if is_pool else 2
        seconds[role] += int((task / "schedstat").read_text().split()[0]) / 1e9
    return seconds


def once_spent(process: subprocess.Popen[bytes], total: float) -> list[float]:
    while (seconds := thread_seconds(process))[1] < total:
        time.sleep(0.02)
    return seconds


def shares(shader: Shader, arguments: argparse.Namespace) -> list[float]:
    options = [f"--size={arguments.size}", "--time=3.7", "--fps=10000", "--frames=0..99999", "--threads=1"]
    with tempfile.TemporaryDirectory() as folder:
        output = (
            ["-o", f"{folder}/%06d.png"] if arguments.format == "png" else ["-o/dev/null", "--format=rgb24"]
        )
        command = [arguments.tetra, "render", shader.file, f"--media={shader.media}", *options, *output]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
            try:
                start = once_spent(process, WARM_UP)
                end = once_spent(process, WARM_UP + arguments.seconds)
            finally:
                process.kill()
    spent = [after - before for before, after in zip(start, end, strict=True)]
    return [part / sum(spent) for part in spent]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add_shader_options(parser)
    add_binary_option(parser)
    parser.add_argument("--size", default="640x360", metavar="WxH")
    parser.add_argument("--format", choices=["rgb24", "png"], default="rgb24")
    parser.add_argument("--seconds", type=float, default=2.0, help="the CPU time to watch each shader for")
    arguments, rows = parser.parse_args(), []

    def show(title: str, serial: float, encoder: float, gain: float) -> None:
        print(f"{title:12} {serial:11.2%} {encoder:9.2%} {gain:8.1f}×", flush=True)

    print(f"{'':12} {'main thread':>11} {'encoder':>9} {f'{CORES} cores':>9}")
    with tempfile.TemporaryDirectory() as folder:
        write_picture(Path(folder))
        for name in chosen_names(arguments):
            serial, pool, encoder = shares(prepare(name, arguments.repo, Path(folder)), arguments)
            rows.append((serial, encoder, min(CORES, 1 / max(serial + pool / CORES, encoder))))
            show(Path(name).stem, *rows[-1])
    serials, encoders, gains = zip(*rows, strict=True)
    show("median", *map(statistics.median, (serials, encoders, gains)))
    show("worst", max(serials), max(encoders), min(gains))


if __name__ == "__main__":
    main()

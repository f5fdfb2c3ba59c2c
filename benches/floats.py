#!/usr/bin/env python3
"""Check that two builds of tetra give the same floats, bit for bit, over a list of shaders.

    benches/floats.py --against OLD examples/*.glsl
    benches/floats.py --against OLD --list LIST --repo GIT --engine cranelift

Each shader is rendered to EXR: one frame, or a few if it has buffers. One generated picture replaces every
texture of a Shadertoy export. The older build's results are kept in --cache, so only the first run pays for
them.

A shader is named if its floats or its exit status differ, if it newly falls back to the interpreter, or if
the newer build crashes or runs out of time. The exit status is then 1, as it is when nothing could be
compared.
"""

import argparse
import hashlib
import itertools
import json
import shutil
import struct
import subprocess
import sys
import tempfile
import zlib
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from corpus import PICTURE, Shader, add_shader_options, chosen_names, prepare, write_picture
from cost import ROOT, add_binary_option, binary

ENGINES = ["jit", "interpreter", "cranelift", "avx2", "avx512"]
EXR_BLOCK_ROWS = 16
SAME, NOT_COMPARED, DIFFERENT = "same", "not compared", "different"


@dataclass
class Result:
    # `None` after a time-out.
    status: int | None
    message: str
    interpreted: bool
    frames: list[Path]


def render(tetra: Path, shader: Shader, options: list[str], seconds: float, folder: Path) -> None:
    """Leave the frames and `result.json` in `folder`."""
    stats = folder / "stats.json"
    command: list[str | Path] = [tetra, "render", shader.file, "-o", folder / "####.exr", "--alpha"]
    command += ["--quiet", "--media", shader.media, "--stats", stats, *options]
    try:
        done = subprocess.run(command, capture_output=True, timeout=seconds, check=False)
    except subprocess.TimeoutExpired:
        status, lines = None, [f"no result after {seconds} s"]
    else:
        status, lines = done.returncode, done.stderr.decode(errors="replace").splitlines()
    message = next((line for line in lines if "error" in line), lines[0] if lines else "")
    interpreted = stats.exists() and json.loads(stats.read_text())["engine"] == "interpreter"
    (folder / "result.json").write_text(json.dumps([status, message, interpreted]))


def read_result(folder: Path) -> Result:
    status, message, interpreted = json.loads((folder / "result.json").read_text())
    return Result(status, message, interpreted, sorted(folder.glob("*.exr")))


def read_pixels(file: Path, width: int, height: int) -> list[tuple[int, ...]]:
    """The bits of red, green, blue and alpha, top row first, from an EXR as tetra writes it."""
    data, position = file.read_bytes(), 8
    while data[position] != 0:
        # An attribute is a name, a type, a size and a value.
        position = data.index(0, data.index(0, position) + 1) + 1
        position += 4 + struct.unpack_from("<I", data, position)[0]
    pixels: list[tuple[int, ...]] = []
    for offset in struct.unpack_from(f"<{-(-height // EXR_BLOCK_ROWS)}Q", data, position + 1):
        top, size = struct.unpack_from("<II", data, offset)
        block, rows = data[offset + 8 : offset + 8 + size], min(EXR_BLOCK_ROWS, height - top)
        if size < 16 * width * rows:
            # ZIP blocks hold the even bytes and then the odd ones, each as a difference from the last.
            deltas = zlib.decompress(block)
            sums = itertools.accumulate(deltas, lambda last, delta: (last + delta - 128) & 255)
            split = bytes(sums)
            merged = bytearray(len(split))
            merged[0::2], merged[1::2] = split[: len(split) // 2], split[len(split) // 2 :]
            block = bytes(merged)
        for row in struct.iter_unpack(f"<{4 * width}I", block):
            pixels += [row[x::width][::-1] for x in range(width)]
    return pixels


def different_floats(old: Result, new: Result, width: int, height: int) -> str | None:
    if len(old.frames) != len(new.frames):
        return f"{len(new.frames)} frames, and {len(old.frames)} before"
    for number, (before, after) in enumerate(zip(old.frames, new.frames, strict=True)):
        if before.read_bytes() == after.read_bytes():
            continue
        pixels = [read_pixels(file, width, height) for file in (before, after)]
        places = [i for i in range(width * height) if pixels[0][i] != pixels[1][i]]
        if places:
            row, x = divmod(places[0], width)
            was, now = (struct.unpack("<4f", struct.pack("<4I", *side[places[0]])) for side in pixels)
            first = f"{x},{height - 1 - row} is {list(now)}, and was {list(was)}"
            return f"{len(places)} pixels of frame {number}; {first}"
    return None


def judge(old: Result, new: Result, width: int, height: int) -> tuple[str, str]:
    if new.status not in (0, 1, None):
        return DIFFERENT, f"exit status {new.status}: {new.message}"
    if old.status is None or not old.frames:
        return NOT_COMPARED, f"the older build drew nothing: {old.message}"
    if new.status != old.status:
        return DIFFERENT, f"exit status {new.status}, and {old.status} before: {new.message or old.message}"
    if difference := different_floats(old, new, width, height):
        return DIFFERENT, difference
    if new.interpreted and not old.interpreted:
        return DIFFERENT, f"falls back to the interpreter: {new.message}"
    return SAME, ""


def cache_key(build: str, shader: Shader, options: list[str]) -> str:
    """Follows the shader and the files beside it, any of which it may read."""
    digest = hashlib.sha256(json.dumps([build, options, shader.file.name]).encode())
    if (shader.media / PICTURE).exists():
        files = [shader.file, shader.media / PICTURE]
    else:
        files = sorted(file for file in shader.media.rglob("*") if file.is_file())
    for file in files:
        digest.update(hashlib.sha256(file.read_bytes()).digest())
    return digest.hexdigest()[:32]


def options_for(shader: Shader, engine: str, arguments: argparse.Namespace) -> list[str]:
    width, height = arguments.size
    last = arguments.frames - 1 if shader.has_buffers else 0
    options = [f"--size={width}x{height}", f"--time={arguments.time}", f"--frames=0..{last}"]
    options.append({"jit": "--jit", "interpreter": "--no-jit"}.get(engine, f"--backend={engine}"))
    return options


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add_shader_options(parser)
    add_binary_option(parser)
    parser.add_argument("--against", type=binary, required=True, metavar="OLD", help="the older build")
    parser.add_argument("--engine", choices=ENGINES, default="jit", help="jit is the fastest back end")
    parser.add_argument("--old-engine", choices=ENGINES, help="the older build's; default: as --engine")
    parser.add_argument("--size", type=int, nargs=2, default=[50, 28], metavar=("W", "H"))
    parser.add_argument("--frames", type=int, default=3, help="for a shader with buffers")
    parser.add_argument("--time", type=float, default=3.7, help="iTime of the first frame")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--timeout", type=float, default=300, help="seconds for one render")
    parser.add_argument("--cache", type=Path, default=ROOT / "target" / "floats")
    return parser.parse_args()


def main() -> int:
    arguments = parse_arguments()
    width, height = arguments.size
    old_build = hashlib.sha256(arguments.against.read_bytes()).hexdigest()
    threads = [f"--threads={arguments.threads}"]
    arguments.cache.mkdir(parents=True, exist_ok=True)
    verdicts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory(dir=arguments.cache) as scratch:
        write_picture(Path(scratch))
        for name in chosen_names(arguments):
            shader, out = prepare(name, arguments.repo, Path(scratch)), Path(scratch) / "out"
            options = options_for(shader, arguments.old_engine or arguments.engine, arguments)
            cached = arguments.cache / cache_key(old_build, shader, options)
            if not cached.exists() or read_result(cached).status is None:
                out.mkdir()
                render(arguments.against, shader, options + threads, arguments.timeout, out)
                shutil.rmtree(cached, ignore_errors=True)
                out.rename(cached)

            out.mkdir()
            options = options_for(shader, arguments.engine, arguments)
            render(arguments.tetra, shader, options + threads, arguments.timeout, out)
            verdict, detail = judge(read_result(cached), read_result(out), width, height)
            shutil.rmtree(out)
            verdicts[verdict] += 1
            if verdict != SAME:
                print(f"{name}: {verdict}: {detail}", flush=True)
    print(", ".join(f"{verdicts[verdict]} {verdict}" for verdict in (SAME, DIFFERENT, NOT_COMPARED)))
    return int(verdicts[DIFFERENT] > 0 or verdicts[SAME] == 0)


if __name__ == "__main__":
    sys.exit(main())

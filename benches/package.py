#!/usr/bin/env python3
"""Measure the installed Python package.

    benches/package.py shaders --list LIST --repo GIT   one frame of each of many shaders, against moderngl
    benches/package.py frames benches/kernels/*.glsl    frames into NumPy, against the command's own
    benches/package.py uniforms                         a frame whose uniform has changed, against a compile
    benches/package.py memory                           resident memory over many shaders, made and dropped

`shaders` needs what llvmpipe.py needs, and `memory` needs Linux.
"""

import argparse
import json
import multiprocessing
import os
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path
from typing import Any

import llvmpipe
import moderngl
import numpy as np
from corpus import add_shader_options, chosen_names, prepare, write_picture
from cost import MEGABYTE, ROOT
from numpy.typing import NDArray

import tetra_vm

THUMBNAIL = (256, 256)
TIME = 3.7
WARM_UP = ROOT / "benches/kernels/mandelbrot.glsl"


def timed(work: Callable[[], NDArray[Any]]) -> tuple[NDArray[Any], list[float]]:
    """The picture, and the seconds that it took on the clock and on all threads together."""
    wall, cpu = time.perf_counter(), time.process_time()
    picture = work()
    return picture, [time.perf_counter() - wall, time.process_time() - cpu]


def with_tetra(file: Path, media: Path) -> NDArray[Any]:
    return tetra_vm.Shader.load(file, media=media).render(THUMBNAIL, time=TIME)


@cache
def context() -> moderngl.Context:
    gl = llvmpipe.open_llvmpipe()
    gl.gc_mode = "context_gc"
    with_moderngl(gl, WARM_UP, WARM_UP.parent)
    print(gl.info["GL_RENDERER"], gl.info["GL_VERSION"], file=sys.stderr)
    return gl


def with_moderngl(gl: moderngl.Context, file: Path, media: Path) -> NDArray[Any]:
    passes = llvmpipe.build(gl, llvmpipe.read_passes(file), THUMBNAIL, media)
    for one in passes:
        one.draw(llvmpipe.uniforms_of(0, TIME, 60, THUMBNAIL))
    return np.frombuffer(passes[-1].target.front.read(), np.uint8).reshape(*THUMBNAIL[::-1], 4)[::-1]


def time_moderngl(file: Path, media: Path) -> tuple[NDArray[Any], list[float]]:
    context().gc()
    try:
        return timed(partial(with_moderngl, context(), file, media))
    except (moderngl.Error, SystemExit) as refusal:
        raise RuntimeError(str(refusal)) from None


def shaders(arguments: argparse.Namespace, scratch: Path) -> None:
    """From the file to the array. The two take turns, on all cores, and neither pays for starting up."""
    # Some shaders make LLVM abort, so Mesa has a process of its own.
    new_peer = partial(ProcessPoolExecutor, 1, multiprocessing.get_context("fork"))
    peer = new_peer()
    write_picture(scratch)
    with_tetra(WARM_UP, scratch)
    rows, alike = [], 0
    for name in chosen_names(arguments):
        shader = prepare(name, arguments.repo, scratch)
        try:
            theirs, their_times = peer.submit(time_moderngl, shader.file, shader.media).result()
        except RuntimeError as refusal:
            print(f"{name} is left out: {str(refusal).splitlines()[0]}", file=sys.stderr)
            peer.shutdown()
            peer = new_peer()
            continue
        ours, our_times = timed(partial(with_tetra, shader.file, shader.media))
        alike += bool(np.mean(abs(ours.astype(int) - theirs)[..., :3].max(axis=-1) <= 4) >= 0.97)
        rows.append([their_times, our_times])
        if arguments.verbose:
            print(name, *(f"{1000 * it:.1f}" for it in [*their_times, *our_times]), file=sys.stderr)
        if len(rows) == arguments.count:
            break
    peer.shutdown()
    print(f"{len(rows)} shaders, {alike} with the same picture from both")
    print("| Time | moderngl, s | tetra, s | Ratio of totals | Geometric mean |\n|---|---:|---:|---:|---:|")
    for label, (theirs, ours) in zip(["Clock", "CPU"], np.transpose(rows), strict=True):
        ratios = f"{theirs.sum() / ours.sum():.1f}× | {statistics.geometric_mean(theirs / ours):.1f}×"
        print(f"| {label} | {theirs.sum():.2f} | {ours.sum():.2f} | {ratios} |")


def each_frame(step: Callable[[int], object], count: int) -> list[float]:
    moments = [time.perf_counter()]
    for number in range(count):
        step(number)
        moments.append(time.perf_counter())
    return list(np.diff(moments))


def least(rounds: list[list[float]]) -> float:
    """The mean of each frame's least time over the rounds, in milliseconds. The first frame warms up."""
    return float(1000 * np.min(rounds, axis=0)[1:].mean())


def frames(arguments: argparse.Namespace, scratch: Path) -> None:
    """The command's figure is `frame_s` of its --stats, which leaves out encoding and writing."""
    (width, height), count, stats = arguments.size, arguments.count, scratch / "stats.json"
    print("| Shader | Command, ms | Python, ms | Python over command |\n|---|---:|---:|---:|")
    for file in arguments.files:
        line = [sys.executable, "-m", "tetra_vm", "render", file, f"--size={width}x{height}"]
        line += [f"--frames=0..{count - 1}", "-o", "-", "--format=rgba", "--stats", str(stats)]
        shader, theirs, ours = tetra_vm.Shader.load(file), [], []
        for _ in range(arguments.rounds):
            subprocess.run(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
            theirs.append(json.loads(stats.read_text())["frame_s"])
            film = shader.frames((width, height))
            ours.append(each_frame(partial(lambda film, _: next(film), film), count))
        command, python = least(theirs), least(ours)
        print(
            f"| {Path(file).name} | {command:.3f} | {python:.3f} | {python / command - 1:+.1%} |", flush=True
        )


def with_gain() -> str:
    """The terrain kernel, with a uniform that scales its coordinates."""
    kernel = (ROOT / "benches/kernels/terrain.glsl").read_text().replace("mainImage", "kernel")
    return kernel + "uniform float gain = 1.; void mainImage(out vec4 c, vec2 at) { kernel(c, at * gain); }"


def uniforms(arguments: argparse.Namespace, _: Path) -> None:
    """At 8x8 pixels, where a compile would be nearly all of the time."""
    source = with_gain()
    shader = tetra_vm.Shader(source)
    steps: dict[str, Callable[[int], object]] = {
        "The uniform stays": lambda _: shader.render((8, 8), uniforms={"gain": 1}),
        "The uniform changes": lambda n: shader.render((8, 8), uniforms={"gain": 1 + n / 1000}),
        "A new `Shader`": lambda _: tetra_vm.Shader(source).render((8, 8)),
    }
    print("| Each call | ms |\n|---|---:|")
    for label, step in steps.items():
        print(f"| {label} | {1000 * statistics.median(each_frame(step, arguments.count)):.3f} |")


def memory(arguments: argparse.Namespace, _: Path) -> None:
    """Each shader is different, is given a picture, and renders a frame."""
    picture, body = np.zeros((64, 64, 4), np.uint8), "c = texture(iChannel0, at) + sin(at.xyxy * {}.);"
    print("| Shaders | Resident, MB | Mappings | Threads |\n|---:|---:|---:|---:|")
    for number in range(1, arguments.count + 1):
        source = f"void mainImage(out vec4 c, vec2 at) {{ {body.format(number)} }}"
        tetra_vm.Shader(source, engine=arguments.engine).render((32, 32), channels=[picture])
        if number % max(arguments.count // 5, 1) == 0 or number == 100:
            resident = int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
            counts = len(Path("/proc/self/maps").read_text().splitlines()), len(os.listdir("/proc/self/task"))
            print(f"| {number} | {resident / MEGABYTE:.1f} | {counts[0]} | {counts[1]} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    commands, parsers = parser.add_subparsers(required=True), {}
    for benchmark, count in (shaders, 200), (frames, 20), (uniforms, 200), (memory, 10_000):
        parsers[benchmark] = commands.add_parser(benchmark.__name__, description=benchmark.__doc__)
        parsers[benchmark].add_argument("--count", type=int, default=count)
        parsers[benchmark].set_defaults(benchmark=benchmark)
    add_shader_options(parsers[shaders])
    parsers[shaders].add_argument("--verbose", action="store_true", help="each shader's times, in ms")
    parsers[frames].add_argument("files", nargs="+")
    parsers[frames].add_argument("--size", type=int, nargs=2, default=[640, 360])
    parsers[frames].add_argument("--rounds", type=int, default=10)
    parsers[memory].add_argument("--engine")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", tetra_vm.ShaderWarning)
    with tempfile.TemporaryDirectory() as scratch:
        arguments.benchmark(arguments, Path(scratch))


if __name__ == "__main__":
    main()

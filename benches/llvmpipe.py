#!/usr/bin/env python3
"""Render a Shadertoy shader on Mesa's llvmpipe, as `tetra render -o - --format rgb24` does.

The last frame goes to standard output, and the times to --stats in tetra's form. It is a process
of its own because Mesa reads its settings once, and so that no run warms the next.

Needs `pip install moderngl pillow`, and a Mesa: run it through newest-mesa.sh.
"""

import argparse
import json
import os
import select
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import moderngl
from PIL import Image

CHANNELS = 4

COVER_THE_SCREEN = """#version 300 es
void main() { gl_Position = vec4(vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4. - 1., 0, 1); }
"""
BEFORE = """#version 300 es
#define HW_PERFORMANCE 1
precision highp float;
precision highp int;
uniform highp sampler2D iChannel0, iChannel1, iChannel2, iChannel3;
uniform vec4 iMouse, iDate;
uniform vec3 iResolution, iChannelResolution[4];
uniform float iTime, iTimeDelta, iFrameRate, iSampleRate, iChannelTime[4];
uniform int iFrame;
out vec4 benchColour;
void mainImage(out vec4, vec2);
void main() { mainImage(benchColour, gl_FragCoord.xy); }
"""

Json = dict[str, Any]
Size = tuple[int, int]


@dataclass
class Surface:
    """What a channel reads. A pass draws into `back`, which then changes places with `front`."""

    front: moderngl.Texture
    back: moderngl.Texture | None = None


@dataclass
class Channel:
    surface: Surface
    sampler: moderngl.Sampler
    rebuilds_mipmaps: bool = False


class Pass:
    def __init__(self, gl: moderngl.Context, code: str, target: Surface, channels: list[Channel]) -> None:
        self.program = gl.program(vertex_shader=COVER_THE_SCREEN, fragment_shader=f"{BEFORE}{code}\n")
        self.triangle = gl.vertex_array(self.program, [])
        self.framebuffers = {side: gl.framebuffer([side]) for side in (target.front, target.back) if side}
        self.target, self.channels = target, channels

    def draw(self, uniforms: Json) -> None:
        for channel in self.channels:
            if channel.rebuilds_mipmaps:
                channel.surface.front.build_mipmaps()
        for number, channel in enumerate(self.channels):
            channel.surface.front.use(number)
            channel.sampler.use(number)
        sizes = [(*channel.surface.front.size, 1) for channel in self.channels]
        for name, value in {**uniforms, "iChannelResolution": sizes}.items():
            uniform = self.program.get(name, None)
            if isinstance(uniform, moderngl.Uniform):
                # Mesa drops the unused end of an array.
                used = value[: uniform.array_length] if isinstance(value, list) else [value]
                uniform.value = used if len(used) > 1 else used[0]
        target = self.target
        if target.back:
            target.front, target.back = target.back, target.front
        self.framebuffers[target.front].use()
        self.triangle.render(vertices=3)


def read_passes(path: Path) -> list[Json]:
    text = path.read_text(encoding="utf-8-sig", errors="replace")
    if path.suffix.lower() != ".json":
        return [{"type": "image", "code": text, "inputs": []}]
    export = json.loads(text)
    shader = export[0] if isinstance(export, list) else export
    return list(shader.get("Shader", shader)["renderpass"])


def zeros(gl: moderngl.Context, size: Size, bytes_each: int = 1) -> moderngl.Texture:
    return gl.texture(size, 4, bytes(size[0] * size[1] * 4 * bytes_each), dtype=f"f{bytes_each}")


def open_channel(gl: moderngl.Context, spec: Json, buffers: dict[str, Surface], media: Path) -> Channel:
    kind, options = spec.get("ctype", spec.get("type")), spec["sampler"]
    is_mipmap, repeats = options["filter"] == "mipmap", options["wrap"] == "repeat"
    magnify = moderngl.NEAREST if options["filter"] == "nearest" else moderngl.LINEAR
    minify = moderngl.LINEAR_MIPMAP_LINEAR if is_mipmap else magnify
    sampler = gl.sampler(repeat_x=repeats, repeat_y=repeats, filter=(minify, magnify))
    if kind == "buffer" and spec["id"] in buffers:
        return Channel(buffers[spec["id"]], sampler, is_mipmap)
    if kind in ("buffer", "keyboard"):
        return Channel(Surface(zeros(gl, (256, 3))), sampler)
    if kind != "texture" or options.get("srgb") == "true":
        sys.exit(f"this benchmark cannot give llvmpipe a {'sRGB ' * (kind == 'texture')}{kind} input")
    picture = Image.open(media / Path(spec.get("src") or spec["filepath"]).name).convert("RGBA")
    if options["vflip"] == "true":
        picture = picture.transpose(Image.Transpose.FLIP_TOP_BOTTOM)
    texture = gl.texture(picture.size, 4, picture.tobytes())
    if is_mipmap:
        texture.build_mipmaps()
    return Channel(Surface(texture), sampler)


def build(gl: moderngl.Context, specs: list[Json], size: Size, media: Path) -> list[Pass]:
    """The buffers in order, then the image."""

    def of_type(name: str) -> list[Json]:
        return [spec for spec in specs if spec["type"] == name]

    if of_type("cubemap"):
        sys.exit("this benchmark cannot give llvmpipe a cubemap pass")
    common = "".join(spec["code"] + "\n" for spec in of_type("common"))
    drawn = [(spec, Surface(zeros(gl, size, 4), zeros(gl, size, 4))) for spec in of_type("buffer")]
    buffers = {output["id"]: surface for spec, surface in drawn for output in spec["outputs"]}
    drawn += [(spec, Surface(zeros(gl, size))) for spec in of_type("image")]
    passes = []
    for spec, surface in drawn:
        channels = [Channel(Surface(zeros(gl, (1, 1))), gl.sampler())] * CHANNELS
        for entry in spec["inputs"]:
            channels[entry["channel"]] = open_channel(gl, entry, buffers, media)
        passes.append(Pass(gl, common + spec["code"], surface, channels))
    return passes


def uniforms_of(frame: int, start: float, rate: float, size: Size) -> Json:
    now = start + frame / rate
    return {
        "iResolution": (*size, 1),
        "iTime": now,
        "iTimeDelta": 1 / rate,
        "iFrameRate": rate,
        "iFrame": frame,
        "iDate": (2000, 0, 1, now),
        "iSampleRate": 44100,
        **{f"iChannel{number}": number for number in range(CHANNELS)},
    }


def race(draw: Callable[[int], None]) -> None:
    """Say when the first frame is done, and at the end how much CPU time each of the others took."""
    draw(0)
    print("ready", flush=True)
    started, frames = time.process_time(), 0
    while frames == 0 or not select.select([sys.stdin], [], [], 0)[0]:
        frames += 1
        draw(frames)
    print(json.dumps({"cpu_frame_s": (time.process_time() - started) / frames}))


def open_llvmpipe() -> moderngl.Context:
    os.environ.update(
        GALLIUM_DRIVER="llvmpipe",
        LIBGL_ALWAYS_SOFTWARE="1",
        MESA_SHADER_CACHE_DISABLE="true",
        glsl_zero_init="true",
    )
    settings: Json = {"backend": "egl"}
    gl = moderngl.create_context(standalone=True, **settings)
    if "llvmpipe" not in gl.info["GL_RENDERER"]:
        sys.exit(f"the OpenGL driver is {gl.info['GL_RENDERER']}, not llvmpipe")
    return gl


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("shader", type=Path, help="GLSL with mainImage, or a Shadertoy export")
    parser.add_argument("--size", required=True, metavar="WxH")
    parser.add_argument("--time", required=True, type=float)
    parser.add_argument("--frames", default="0..0", metavar="0..LAST")
    parser.add_argument("--threads", required=True)
    parser.add_argument("--media", required=True, type=Path)
    parser.add_argument("--stats", default=os.devnull, type=Path)
    parser.add_argument("--fps", default=60.0, type=float)
    parser.add_argument("--race", action="store_true", help="draw until standard input closes")
    arguments = parser.parse_args()
    width, height = map(int, arguments.size.split("x"))
    os.environ["LP_NUM_THREADS"] = arguments.threads
    gl = open_llvmpipe()

    # Mesa makes machine code when it first draws, so most of its compiling is in the first frame.
    moments = [time.perf_counter()]
    passes = build(gl, read_passes(arguments.shader), (width, height), arguments.media)
    moments.append(time.perf_counter())

    def draw(frame: int) -> None:
        for one in passes:
            one.draw(uniforms_of(frame, arguments.time, arguments.fps, (width, height)))
        gl.finish()

    if arguments.race:
        return race(draw)
    for frame in range(int(arguments.frames.removeprefix("0..")) + 1):
        draw(frame)
        moments.append(time.perf_counter())

    compile_s, *frame_s = (end - start for start, end in zip(moments, moments[1:], strict=False))
    driver = f"{gl.info['GL_RENDERER']}, {gl.info['GL_VERSION'].split(') ')[-1]}"
    arguments.stats.write_text(json.dumps({"backend": driver, "compile_s": compile_s, "frame_s": frame_s}))
    image = Image.frombytes("RGBA", (width, height), passes[-1].target.front.read()).convert("RGB")
    sys.stdout.buffer.write(image.transpose(Image.Transpose.FLIP_TOP_BOTTOM).tobytes())


if __name__ == "__main__":
    main()

"""Usage: host_mesa.py RULES FILE [SAMPLER=PICTURE...]

Draws what a function of host_rules.py plans on Mesa's llvmpipe, and writes the last frame as RGB bytes. It is
a process of its own because Mesa can take many minutes to compile a shader.
"""

import os
import struct
import sys
from pathlib import Path
from typing import Any

import host_rules
import moderngl
from host_rules import SIZE, TIMES, Plan, Size, Values
from PIL import Image

SRGB8_ALPHA8 = 0x8C43


def set_uniform(uniform: Any, value: Any) -> None:
    """Repeats or cuts the numbers to fit, since files differ on the types of their inputs."""
    numbers = list(value) if isinstance(value, tuple | list) else [value] * uniform.dimension
    letter = uniform.fmt[-1]
    numbers = (numbers + [1] * 16)[: uniform.dimension]
    packed = struct.pack(
        f"{len(numbers)}{letter}", *(float(it) if letter == "f" else int(it) for it in numbers)
    )
    uniform.write(packed * uniform.array_length)


class Mesa:
    def __init__(self) -> None:
        # Without the last, a variable that is never set would not be zero, as it is in browsers.
        os.environ.update(
            LIBGL_ALWAYS_SOFTWARE="1", GALLIUM_DRIVER="llvmpipe", LP_NUM_THREADS="0", glsl_zero_init="true"
        )
        os.environ.update(
            allow_glsl_extension_directive_midshader="true", allow_glsl_builtin_const_expression="true"
        )
        settings: Values = {"backend": "egl"}
        self.context = moderngl.create_context(standalone=True, **settings)
        self.context.gc_mode = "auto"
        self.corners = self.context.buffer(struct.pack("8f", -1, -1, 1, -1, -1, 1, 1, 1))

    def sampled(self, texture: moderngl.Texture, sampling: str) -> moderngl.Texture:
        texture.repeat_x = texture.repeat_y = "repeat" in sampling
        if "mipmap" in sampling:
            texture.build_mipmaps()
        elif "nearest" in sampling:
            texture.filter = (moderngl.NEAREST, moderngl.NEAREST)
        return texture

    def picture(self, path: Path, sampling: str) -> moderngl.Texture:
        picture = Image.open(path).convert("RGBA")
        if "noflip" not in sampling:
            picture = picture.transpose(Image.Transpose.FLIP_TOP_BOTTOM)
        storage = SRGB8_ALPHA8 if "srgb" in sampling else None
        return self.sampled(
            self.context.texture(picture.size, 4, picture.tobytes(), internal_format=storage), sampling
        )

    def target(self, size: Size, is_float: bool, sampling: str) -> moderngl.Texture:
        zeros = bytes(size[0] * size[1] * (16 if is_float else 4))
        return self.sampled(self.context.texture(size, 4, zeros, dtype="f4" if is_float else "f1"), sampling)

    def render(self, plan: Plan, pictures: dict[str, Path], size: Size, times: list[float]) -> Image.Image:
        """The last frame. Raises moderngl.Error if Mesa refuses a shader."""
        textures = {
            name: self.picture(path, plan.picture_sampling) for name, path in (pictures | plan.files).items()
        }
        sizes: Values = {f"{name}Resolution": texture.size for name, texture in textures.items()}
        if "iChannel0" in textures:
            sizes["iChannelResolution"] = (*textures["iChannel0"].size, 1)
        sources = {(draw.vertex, draw.fragment) for draw in plan.draws}
        programs = {
            pair: self.context.program(vertex_shader=pair[0], fragment_shader=pair[1]) for pair in sources
        }
        for draw in plan.draws:
            textures |= dict.fromkeys(
                draw.targets, self.target(draw.size or size, draw.is_float, plan.target_sampling)
            )
        for number, time in enumerate(times):
            for draw in plan.draws:
                program, drawn = (
                    programs[draw.vertex, draw.fragment],
                    self.target(draw.size or size, draw.is_float, plan.target_sampling),
                )
                values = sizes | plan.uniforms(time, number, drawn.size) | draw.values
                # Unit 0 stays empty, for the samplers that nothing feeds.
                for unit, (name, texture) in enumerate(textures.items(), 1):
                    texture.use(unit)
                    values[name] = unit
                for name in program:
                    if isinstance(uniform := program[name], moderngl.Uniform):
                        if name in values:
                            set_uniform(uniform, values[name])
                        elif name.startswith("texFFT"):
                            set_uniform(uniform, 0)
                framebuffer = self.context.framebuffer(drawn)
                framebuffer.use()
                self.context.vertex_array(program, [(self.corners, "2f", "corner")]).render(
                    moderngl.TRIANGLE_STRIP
                )
                textures |= dict.fromkeys(draw.targets, drawn)
        picture = Image.frombytes("RGB", drawn.size, framebuffer.read(components=3, clamp=True))
        return picture.transpose(Image.Transpose.FLIP_TOP_BOTTOM).resize(size, Image.Resampling.BILINEAR)


def main() -> None:
    rules, file, *textures = sys.argv[1:]
    pictures = {name: Path(path) for name, _, path in (texture.partition("=") for texture in textures)}
    try:
        picture = Mesa().render(getattr(host_rules, rules)(Path(file), SIZE), pictures, SIZE, TIMES)
    except (moderngl.Error, host_rules.Unsupported) as error:
        sys.exit(" ".join(str(error).split()))
    sys.stdout.buffer.write(picture.tobytes())


if __name__ == "__main__":
    main()

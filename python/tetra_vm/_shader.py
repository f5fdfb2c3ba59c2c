"""A shader, and what it makes."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self, Unpack

import numpy as np
from numpy.typing import NDArray

from . import _checks, _declared, _native, _png
from ._compiled import Project
from ._errors import UsageError
from ._frames import Frames, Scene
from ._options import Options, Path

NOTEBOOK_SECONDS = 10.0


class Sound(NamedTuple):
    """`samples` is float32, with a row of left and right for each of `rate` samples a second."""

    samples: NDArray[np.float32]
    rate: int


class Shader:
    """A shader in any language and for any host that the `tetra` command takes.

    It compiles when it first renders. Any number of threads may use it at once, and it can be pickled.

    Args:
        source: The text of a file. `Shader.load` takes a path.
        name: Stands for its path: errors show it, its extension picks the language, and files that the
            source names are looked for beside it.
        language, host: Override what is detected, as `--lang` and `--host` do.
        defines: GLSL macros, by name.
        include_folders: Where else `#include` looks.
        media: The folder of the pictures that the shader names. By default it is the shader's own.
        files: A dict or a function that gives every file that the shader names, as bytes, text or a
            `pathlib.Path`, or None if there is none. With it, the shader reaches nothing else on disk.
        channels, input, uniforms: As for `render`, for all calls that do not give others.
        strict: Makes a stand-in, or an input that nothing supplies, an error and not a warning.
        engine: "interpreter", or one of `backends()`. By default it is the fastest.
        samples: How many times each pixel is sampled, for smooth edges.
        threads: How many threads draw. By default all shaders share one for each core.
        max_steps: A pixel's budget, in backward jumps and calls. By default it is two million.

    Raises:
        Error: If the source is wrong. It has the file, the line and the column.
    """

    def __init__(self, source: str | bytes, *, name: str = "<string>", **options: Unpack[Options]) -> None:
        self._project = Project.parse(source, name, options)

    @classmethod
    def load(cls, path: Path, **options: Unpack[Options]) -> Self:
        """Read a file, a Shadertoy export or a folder of passes. The options are those of `Shader`."""
        shader = cls.__new__(cls)
        shader._project = Project.load(path, options)
        return shader

    def render(
        self,
        size: Sequence[int] | None = None,
        *,
        frame: int = 0,
        out: NDArray[Any] | None = None,
        **scene: Unpack[Scene],
    ) -> NDArray[Any]:
        """Render one frame, as height x width x 4. The result depends on the arguments alone.

        Args:
            size: Width and height. By default it is that of `input`, or else 640 x 360.
            frame: `iFrame`. A shader with buffers is first run through the frames before it.
            out: An array to draw into, in place of a new one.
            time: `iTime` of frame 0, in seconds.
            fps: Frames a second. By default it is that of `input`, or else 60.
            uniforms: Numbers, or sequences of them, by name. A matrix is a sequence of its columns.
            channels: A list for channels 0 to 3, or a dict by number or by a sampler's name. Each is an
                array, a Pillow image, a path, a `Channel`, or a string as `--channel0` takes it.
            input: A picture, a video or a sound to filter. It goes to whichever passes read one.
            mouse: `iMouse`: two or four numbers, in pixels from the bottom left.
            keys: The JavaScript codes of the keys that are held.
            date: `iDate` when `iTime` is 0.
            events: A file of mouse, key and uniform events, as `--events` takes it.
            dtype: `uint8`, or `float32` for the shader's own unclamped numbers.
            timeout: Seconds after which to give up with `DeadlineError`. Compiling does not count.

        Raises:
            Error: If a pixel raises one, such as a loop that outlasts `max_steps`.
        """
        frames = Frames(self._project, size, scene, frame, count=1)
        try:
            return frames.step(out=out)
        finally:
            frames._give_back()

    def frames(
        self,
        size: Sequence[int] | None = None,
        *,
        duration: float | None = None,
        count: int | None = None,
        first: int = 0,
        **scene: Unpack[Scene],
    ) -> Frames:
        """Iterate over frames. `Frames.step` changes inputs between them, and `Frames.buffer` reads a buffer.

        Args:
            duration, count: How many seconds or frames. With neither, it is as long as a video that is
                the `input`, or else endless. A transition's `progress` goes from 0 to 1 over them.
            first: `iFrame` of the first.

        The other arguments are those of `render`, and `timeout` is for each frame.
        """
        return Frames(self._project, size, scene, first, count, duration)

    def sound(self, duration: float, *, start: float = 0.0) -> Sound:
        """`duration` seconds of the Sound pass, or else of the audio that a channel plays, unclamped."""
        project = self._project
        track = _native.Soundtrack.open(project.wired(project.feeds), project.running)
        if track is None:
            raise UsageError("the shader makes no sound: it has no `mainSound`, and no channel plays audio")
        project.warn([track.fallback()])
        rate = track.rate()
        first = _checks.integer(
            "the first sample", round(_checks.real("start", start) * rate), -(2**40), 2**40
        )
        count = _checks.integer("the samples", round(_checks.real("duration", duration, 0) * rate), 0, 2**31)
        samples = np.empty((count, 2), np.float32)
        track.read(first, samples)
        return Sound(samples, rate)

    @property
    def uniforms(self) -> dict[str, _declared.Uniform]:
        """The uniforms that it declares, by name."""
        return {it["name"]: _declared.uniform(it) for it in self._project.program.uniforms()}

    @property
    def passes(self) -> list[_declared.Pass]:
        """Its passes, in the order that they run."""
        return [
            _declared.Pass(name, tuple(_declared.Sampler(*channel) for channel in channels))
            for name, channels in self._project.program.passes()
        ]

    @property
    def host(self) -> str | None:
        """The program that it was written for, such as "isf". None for Shadertoy and for other languages."""
        return self._project.program.host()

    def __repr__(self) -> str:
        return f"<Shader {self._project.name!r}: {', '.join(it.name for it in self.passes)}>"

    def _repr_png_(self) -> bytes:
        # Shadertoy ignores alpha, so many shaders leave it at 0.
        return _png.encode(self.render(timeout=NOTEBOOK_SECONDS)[..., :3])

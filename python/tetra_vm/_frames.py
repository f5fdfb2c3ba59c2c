"""A shader's frames, one after another."""

import datetime
import math
import os
import time as clock
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Self, TypedDict, Unpack

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _channels, _checks, _native
from ._channels import Channels, Feed, Key, Source
from ._compiled import Compiled, Project, wiring
from ._errors import Error, UsageError

DEFAULT_SIZE = (640, 360)
DEFAULT_FPS = 60.0


class Inputs(TypedDict, total=False):
    """What can change from frame to frame. See `Frames.step`."""

    uniforms: _checks.Uniforms | None
    channels: Channels | None
    input: Source | None
    mouse: Any
    keys: Iterable[int] | None


class Scene(Inputs, total=False):
    """What holds for all frames, too. See `Shader.render`."""

    time: float
    fps: float | None
    date: datetime.date | None
    events: str | os.PathLike[str] | None
    dtype: DTypeLike
    timeout: float | None


@dataclass
class Moment:
    """A frame, as the native half reads it."""

    size: tuple[int, int]
    fps: float
    date: list[float] | None
    events: _native.Events | None
    number: int = 0
    time: float = 0.0
    mouse: list[float] = field(default_factory=lambda: [0.0] * 4)
    keys: list[list[int]] = field(default_factory=lambda: [[], [], []])
    uniforms: dict[str, list[float]] = field(default_factory=dict)
    progress: float | None = None
    timeout: float | None = None


@dataclass(frozen=True)
class Variable:
    """The last value that a function gave a variable, as `print` shows it, and the line that gave it."""

    function: str
    name: str
    value: str
    line: int


@dataclass(frozen=True)
class Inspection:
    """What one pixel did: its unclamped colour, what it printed, its variables, and any error it raised."""

    colour: tuple[float, ...]
    output: str
    variables: tuple[Variable, ...]
    error: Error | None


def _refuse_unknown(given: Iterable[str], known: type) -> None:
    if unknown := set(given) - known.__annotations__.keys():
        raise TypeError(f"there is no argument {min(unknown)!r} here")


def _date(date: object) -> list[float] | None:
    if date is None:
        return None
    if not isinstance(date, datetime.date):
        raise TypeError(f"date must be a datetime, not {type(date).__name__}")
    at = date.time() if isinstance(date, datetime.datetime) else datetime.time()
    return [
        date.year,
        date.month - 1,
        date.day,
        at.hour * 3600 + at.minute * 60 + at.second + at.microsecond / 1e6,
    ]


def _facts(input: Feed | None) -> tuple[tuple[int, int] | None, float | None, float | None, int | None]:
    """An input's size, frames a second, seconds and number of pictures."""
    if input is None:
        return None, None, None, None
    return (input.picture.size, None, None, None) if input.picture else _native.media_info(input.spec)


class Frames:
    """An iterator over a shader's frames, from `Shader.frames`. It has buffers of its own.

    Attributes:
        number: The `iFrame` of the next frame.
    """

    def __init__(
        self,
        project: Project,
        size: Any,
        scene: Scene,
        first: int = 0,
        count: int | None = None,
        duration: float | None = None,
    ) -> None:
        _refuse_unknown(scene, Scene)
        self._project = project
        self._feeds: dict[Key, Feed] = project.feeds | _channels.feeds(
            scene.get("channels"), scene.get("input")
        )
        own_size, own_fps, seconds, pictures = _facts(self._feeds.get(None))
        fps, timeout, events = scene.get("fps"), scene.get("timeout"), scene.get("events")
        self._moment = Moment(
            _checks.size((own_size or DEFAULT_SIZE) if size is None else size),
            _checks.real("fps", (own_fps or DEFAULT_FPS) if fps is None else fps, 1e-6),
            _date(scene.get("date")),
            None if events is None else _native.Events(events),
        )
        self._start = _checks.real("time", scene.get("time", 0.0))
        self._timeout = None if timeout is None else _checks.real("timeout", timeout, 0)
        self._dtype = _checks.component_type(scene.get("dtype", np.uint8))
        self.number = self._first = _checks.integer("the frame's number", first, 0, _native.LAST_FRAME)
        self._end = self._find_end(count, duration, seconds, pictures)

        self._compiled: Compiled | None = None
        self._renderer: _native.Renderer | None = None
        self._unsent = set(self._feeds)
        # How many frames the buffers have been through.
        self._drawn = 0
        self._has_keys = events is not None
        self._held: set[int] = set()
        self._change(
            {"uniforms": scene.get("uniforms"), "mouse": scene.get("mouse"), "keys": scene.get("keys")}
        )

    def _find_end(self, count: Any, duration: Any, seconds: float | None, pictures: int | None) -> int | None:
        fps = self._moment.fps
        if count is not None and duration is not None:
            raise UsageError("give a count or a duration, not both")
        if duration is not None:
            # Without the margin, 0.07 s at 100 frames a second would round up to eight frames.
            count = math.ceil(min(_checks.real("duration", duration, 0) * fps, 2**62) - 1e-6)
        elif count is None and (length := seconds or (pictures and pictures / fps)):
            # A tenth of a frame is only the rounding of timestamps.
            played = self._start if self._start < 0 else self._start % length
            count = max(math.ceil((length - played) * fps - 0.1) - self.number, 0)
        if count is None:
            return None
        return self.number + _checks.integer(
            "the number of frames", count, 0, _native.LAST_FRAME + 1 - self.number
        )

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> NDArray[Any]:
        if self._is_over():
            raise StopIteration
        return self.step()

    def __length_hint__(self) -> int:
        return 0 if self._end is None else self._end - self.number

    def _is_over(self) -> bool:
        return self.number >= (_native.LAST_FRAME + 1 if self._end is None else self._end)

    def step(self, *, out: NDArray[Any] | None = None, **inputs: Unpack[Inputs]) -> NDArray[Any]:
        """Render the next frame, after changing some inputs. They stay changed for the frames after it.

        Args:
            out: An array of height x width x 4 to draw into, in place of a new one.
            uniforms, channels, input, mouse, keys: As for `Shader.render`.
        """
        rgba, failure = self._step(out, inputs)
        if failure:
            raise failure
        return rgba

    def _step(self, out: NDArray[Any] | None, inputs: Inputs) -> tuple[NDArray[Any], Error | None]:
        if self._is_over():
            raise UsageError("there are no more frames")
        width, height = size = self._moment.size
        rgba = np.empty((height, width, 4), self._dtype) if out is None else _checks.canvas(out, size)
        uniforms = self._moment.uniforms
        if inputs:
            _refuse_unknown(inputs, Inputs)
            self._change(inputs)
        try:
            return rgba, self._draw(rgba)
        except UsageError:
            # Only the renderer knows a wrong uniform, which must not spoil the frames after it.
            self._moment.uniforms = uniforms
            raise

    def _draw(self, rgba: NDArray[Any]) -> Error | None:
        compiled, renderer = self._ready()
        deadline = None if self._timeout is None else clock.monotonic() + self._timeout
        failure = None
        for number in range(self._drawn if compiled.has_buffers else self.number, self.number + 1):
            self._move_to(number, deadline)
            raised = renderer.render(self._moment, rgba if number == self.number else None)
            failure, self._drawn = failure or raised, number + 1
        self.number += 1
        self._project.warn([renderer.fallback()])
        return failure

    def _change(self, inputs: Inputs) -> None:
        """Changes all of the inputs, or none."""
        feeds = _channels.feeds(inputs.get("channels"), inputs.get("input"))
        uniforms, mouse, keys = (
            _checks.uniforms(inputs.get("uniforms")),
            inputs.get("mouse"),
            inputs.get("keys"),
        )
        mouse = self._moment.mouse if mouse is None else _checks.mouse(mouse)
        held = self._held if keys is None else {_checks.integer("a key's code", key, 0, 255) for key in keys}
        if self._compiled and not wiring(feeds) <= wiring(self._feeds):
            if self._compiled.has_buffers and self._drawn:
                raise UsageError("once a shader's buffers have begun, only an array can replace an array")
            self._give_back()
        self._feeds |= feeds
        self._unsent |= feeds.keys()
        self._moment.uniforms = self._moment.uniforms | uniforms
        self._moment.mouse, self._held, self._has_keys = mouse, held, self._has_keys or keys is not None

    def _ready(self) -> tuple[Compiled, _native.Renderer]:
        if not self._compiled or not self._renderer:
            compiled = self._project.compiled(self._feeds)
            if not self._moment.events:
                for name in sorted(compiled.unsupplied.keys() - self._moment.uniforms.keys()):
                    self._project.lacks(compiled.unsupplied[name])
            if not self._has_keys and compiled.program.reads_keyboard():
                self._project.lacks(
                    Error("the keyboard input reads as idle; give `keys` or `events`", "media")
                )
            self._compiled, self._renderer, self._unsent = compiled, compiled.borrow(), set(self._feeds)
        for key in self._unsent:
            if picture := self._feeds[key].picture:
                self._renderer.set_picture(_channels.label(key), picture)
        self._unsent.clear()
        return self._compiled, self._renderer

    def _move_to(self, number: int, deadline: float | None) -> None:
        moment = self._moment
        moment.number, moment.time = number, self._start + number / moment.fps
        moment.timeout = None if deadline is None else deadline - clock.monotonic()
        if self._end is not None:
            moment.progress = max(number - self._first, 0) / max(self._end - 1 - self._first, 1)
        pressed = self._held.difference(moment.keys[0])
        moment.keys = [list(self._held), list(pressed), list(pressed.symmetric_difference(moment.keys[2]))]

    def _give_back(self) -> None:
        if self._compiled and self._renderer:
            self._compiled.take_back(self._renderer)
        self._compiled = self._renderer = None

    def _current(self) -> _native.Renderer:
        if not self._renderer:
            raise UsageError("no frame has been rendered yet")
        return self._renderer

    def buffer(self, name: str) -> NDArray[np.float32]:
        """What a pass such as "Buffer A" last drew: height x width x 4, or six of those for a cube."""
        (layers, height, width), numbers = self._current().buffer(name)
        return numbers.reshape((height, width, 4) if layers == 1 else (layers, height, width, 4))

    def inspect(self, x: int, y: int) -> Inspection:
        """Run one pixel of the last frame on the interpreter. The origin is at the bottom left."""
        width, height = self._moment.size
        pixel = _checks.integer("x", x, 0, width - 1), _checks.integer("y", y, 0, height - 1)
        colour, output, variables, error = self._current().inspect(*pixel)
        return Inspection(tuple(colour), output, tuple(Variable(*it) for it in variables), error)

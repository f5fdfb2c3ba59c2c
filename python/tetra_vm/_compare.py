"""The same work on every engine, each held against the interpreter."""

import functools
import itertools
import os
import time as clock
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar, Unpack

import numpy as np
from numpy.typing import NDArray

from . import _checks, _native, _run
from ._compiled import Project
from ._errors import Error, UsageError
from ._frames import Frames, Scene
from ._shader import Shader

T = TypeVar("T")


@dataclass
class Trial:
    """How one engine did.

    Attributes:
        seconds: How long it ran, without compiling.
        difference: The first place where it left the interpreter, or None.
        fallback: Why the JIT left the work to the interpreter, which makes agreement mean little, or None.
    """

    engine: str
    seconds: float = 0.0
    difference: str | None = None
    fallback: Error | None = None

    def _timed(self, work: Callable[..., T], *arguments: Any) -> T:
        started = clock.perf_counter()
        result = work(*arguments)
        self.seconds += clock.perf_counter() - started
        return result


@dataclass
class Comparison:
    """What `compare` found. It is true if all engines agree.

    Attributes:
        trials: One for each engine, the interpreter first.
        error: The first error that the program raised on the interpreter, or None.
        blocks: If a sample was asked for, how many blocks the interpreter drew, and of how many.
    """

    trials: list[Trial]
    error: Error | None = None
    blocks: tuple[int, int] | None = None

    def __bool__(self) -> bool:
        return not any(trial.difference for trial in self.trials)

    def _note(self, outcomes: list[tuple[T, Error | None]], find: Callable[[T, T], str | None]) -> None:
        (expected, error), *others = outcomes
        self.error = self.error or error
        for trial, (found, raised) in zip(self.trials[1:], others, strict=True):
            # Engines need not run out of steps at the same point.
            if error and raised and error.kind == raised.kind == "out_of_steps":
                continue
            summary, own = (it and f"the error `{it.message}` on line {it.line}" for it in (error, raised))
            errors = f"{own or 'no error'}, where the interpreter has {summary or 'no error'}"
            trial.difference = (
                trial.difference or find(expected, found) or (errors if own != summary else None)
            )


def _first_difference(expected: NDArray[Any], found: NDArray[Any]) -> tuple[int, ...] | None:
    """The library gives one fixed NaN, so bits can be compared as they are."""
    places = np.argwhere((expected.view(np.uint32) != found.view(np.uint32)).any(axis=-1))
    return tuple(places[0].tolist()) if len(places) else None


def _different_pixel(number: int, expected: NDArray[Any], found: NDArray[Any]) -> str | None:
    if (at := _first_difference(expected, found)) is None:
        return None
    pixel = f"frame {number}, pixel {at[1]},{len(expected) - 1 - at[0]}"
    return f"{pixel} is {found[at].tolist()}, where the interpreter has {expected[at].tolist()}"


def _different_sample(expected: NDArray[Any], found: NDArray[Any]) -> str | None:
    if (at := _first_difference(expected, found)) is None:
        return None
    return f"sample {at[0]} is {found[at].tolist()}, where the interpreter has {expected[at].tolist()}"


def _different_line(expected: str, found: str) -> str | None:
    for number, (wanted, line) in enumerate(
        itertools.zip_longest(expected.split("\n"), found.split("\n")), 1
    ):
        if wanted != line:
            return f"output line {number} is {line!r}, where the interpreter has {wanted!r}"
    return None


def _compare_runs(project: Project, stdin: str) -> Comparison:
    # The wide back ends compile only pixels.
    comparison, outcomes = Comparison([Trial("interpreter"), Trial("cranelift")]), []
    for trial in comparison.trials:
        runner = _run.prepare(project, trial.engine)
        trial.fallback = runner.fallback()
        outcomes.append(trial._timed(_run.execute, runner, stdin))
    comparison._note(outcomes, _different_line)
    return comparison


def _second_of_sound(project: Project, trial: Trial) -> tuple[NDArray[np.float32], Error | None]:
    track = _native.Soundtrack.open(project.wired(project.feeds), project.running)
    assert track
    trial.fallback = trial.fallback or track.fallback()
    samples = np.zeros((track.rate(), 2), np.float32)
    try:
        trial._timed(track.read, 0, samples)
    except Error as error:
        return np.zeros_like(samples), error
    return samples, None


def compare(
    source: Shader | str | bytes | os.PathLike[str],
    size: Sequence[int] | None = None,
    *,
    count: int = 1,
    first: int = 0,
    blocks: int | None = None,
    seed: int = 0,
    stdin: str = "",
    **scene: Unpack[Scene],
) -> Comparison:
    """Run or render on the interpreter and on each of the JIT's back ends, and compare the bits.

    Args:
        source: A `Shader`, or the text or the `pathlib.Path` of a shader or a program.
        count, first: Which frames. The first second of a Sound pass is compared too.
        blocks, seed: Interpret only that many blocks of 8 x 8 pixels in each pass of each frame.
        stdin: The numbers that a program reads.

    The other arguments are those of `Shader.render`.
    """
    project = source._project if isinstance(source, Shader) else _run.open_project(source, "<string>", {})
    if not project.program.is_shader():
        if size is not None or blocks is not None or scene:
            raise UsageError("this program draws no pixels, so it takes only `stdin`")
        return _compare_runs(project, stdin)

    comparison = Comparison([Trial(engine) for engine in ["interpreter", *_native.backends()]])
    settings = [replace(project.running, engine=trial.engine) for trial in comparison.trials]
    if blocks is not None:
        # The fastest back end fills in the rest, which later passes and frames may read.
        sample = _checks.integer("blocks", blocks, 1, 2**63), _checks.integer("seed", seed, 0, 2**64 - 1)
        settings[0] = replace(settings[-1], blocks=sample)
    projects = [project.on(running) for running in settings]
    scene["dtype"] = np.float32
    films = [Frames(each, size, scene, first, _checks.integer("count", count, 1, 2**32)) for each in projects]
    renderers = [film._ready()[1] for film in films]
    for number in range(first, first + count):
        outcomes = [
            trial._timed(film._step, None, {}) for trial, film in zip(comparison.trials, films, strict=True)
        ]
        comparison._note(outcomes, functools.partial(_different_pixel, number))
    for trial, renderer in zip(comparison.trials, renderers, strict=True):
        trial.fallback = renderer.fallback()
    comparison.blocks = renderers[0].sampled()
    if project.program.has_sound_pass():
        comparison._note(list(map(_second_of_sound, projects, comparison.trials)), _different_sample)
    return comparison

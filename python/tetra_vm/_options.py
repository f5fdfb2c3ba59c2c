"""The options of a shader or a program, and the forms in which the native half reads them."""

import functools
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias, TypedDict

from . import _checks, _native
from ._channels import NUMBERED, Channels, Feed, Key, Source
from ._errors import UsageError

Path: TypeAlias = str | os.PathLike[str]
File: TypeAlias = bytes | str | os.PathLike[str]
Files: TypeAlias = Mapping[str, File] | Callable[[str], File | None]


class Options(TypedDict, total=False):
    """See `Shader`."""

    language: str | None
    host: str | None
    defines: Mapping[str, object] | None
    include_folders: Sequence[Path]
    media: Path | None
    files: Files | None
    channels: Channels | None
    input: Source | None
    uniforms: _checks.Uniforms | None
    strict: bool
    engine: str | None
    samples: int
    threads: int | None
    max_steps: int | None


@dataclass(frozen=True)
class Loading:
    language: str | None
    host: str | None
    defines: list[tuple[str, str]]
    include_folders: list[str]
    media: str | None
    resolver: Callable[[str], bytes | str | None] | None
    strict: bool = False
    channels: Sequence[str | None] = (None,) * NUMBERED
    textures: Sequence[tuple[str, str]] = ()
    input: str | None = None

    def wired(self, feeds: Mapping[Key, Feed], strict: bool) -> "Loading":
        specs = {key: feed.spec for key, feed in feeds.items()}
        channels = [specs.get(number) for number in range(NUMBERED)]
        textures = [(key, spec) for key, spec in specs.items() if isinstance(key, str)]
        return replace(self, channels=channels, textures=textures, input=specs.get(None), strict=strict)


@dataclass(frozen=True)
class Running:
    engine: str | None
    threads: int | None
    samples: int
    max_steps: int | None
    globals: list[tuple[str, str]]
    blocks: tuple[int, int] | None = None

    @property
    def pool(self) -> _native.Pool:
        return _pool(self.threads)


# All shaders share their threads.
_pool = functools.lru_cache(maxsize=4)(_native.Pool)


def _text(options: Mapping[str, Any], name: str) -> str | None:
    value = options.get(name)
    if value is not None and not isinstance(value, str):
        raise TypeError(f"{name} must be a string, not {type(value).__name__}")
    return value


def _resolve(files: Files, name: str) -> bytes | str | None:
    """Gives a file's content as bytes, or its path as a string."""
    found = files.get(name) if isinstance(files, Mapping) else files(name)
    if isinstance(found, os.PathLike):
        return os.fspath(found)
    if found is None or isinstance(found, bytes):
        return found
    if isinstance(found, str):
        return found.encode()
    raise TypeError(f"files must give bytes, text, a path or None, not {type(found).__name__}")


def loading(options: Options) -> Loading:
    if unknown := options.keys() - Options.__annotations__.keys():
        raise TypeError(f"there is no option {min(unknown)!r}; they are {', '.join(Options.__annotations__)}")
    folders, media, files = options.get("include_folders", ()), options.get("media"), options.get("files")
    if isinstance(folders, str | os.PathLike):
        raise TypeError("include_folders must be a list of folders")
    if files is not None and not isinstance(files, Mapping) and not callable(files):
        raise TypeError(f"files must be a dict or a function, not {type(files).__name__}")
    defines = _checks.named("defines", options.get("defines")).items()
    return Loading(
        _text(options, "language"),
        _text(options, "host"),
        [(name, str(int(value) if isinstance(value, bool) else value)) for name, value in defines],
        [os.fspath(folder) for folder in folders],
        None if media is None else os.fspath(media),
        None if files is None else functools.partial(_resolve, files),
    )


def running(options: Options) -> Running:
    engine, threads, max_steps = _text(options, "engine"), options.get("threads"), options.get("max_steps")
    if engine not in (None, *(engines := ["interpreter", "jit", "cranelift", "avx2", "avx512"])):
        raise UsageError(f"engine must be one of {', '.join(engines)}, not {engine!r}")
    uniforms = _checks.uniforms(options.get("uniforms")).items()
    return Running(
        engine,
        None if threads is None else _checks.integer("threads", threads, 1, _native.MOST_THREADS),
        _checks.integer("samples", options.get("samples", 1), 1, _native.MOST_SAMPLES),
        None if max_steps is None else _checks.integer("max_steps", max_steps, 0, 2**63 - 1),
        [(name, ",".join(map(repr, numbers))) for name, numbers in uniforms],
    )

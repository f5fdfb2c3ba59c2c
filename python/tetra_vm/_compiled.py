"""A source, and the code that has been compiled from it.

A channel's kind and sampling are compiled in, so there is a `Compiled` for each way of wiring the channels.
Nothing here takes a lock, since a `fork` could copy it while it is held. A race only compiles twice.
"""

import contextlib
import os
from collections.abc import Iterable, Mapping
from typing import Any

from . import _channels, _native, _options
from ._channels import Feed, Key
from ._errors import Error, warn

# How many wirings keep their code, and how many renderers each keeps for its next calls.
MOST_WIRINGS = 4
MOST_IDLE = 16


class Compiled:
    """Lends a renderer to each call that wants one. They all share one copy of the code."""

    def __init__(self, program: _native.Program, running: _options.Running, like: "Compiled | None") -> None:
        self.program, self.has_buffers = program, program.has_buffers()
        # Another file on a channel seldom needs other code. It fails if the other's own files have gone.
        original = None
        with contextlib.suppress(Error):
            original = like and like._original.reloaded(program)
        self._original: _native.Renderer = original or _native.Renderer(program, running)
        self._idle: list[_native.Renderer] = []
        self.unsupplied: dict[str, Error] = {
            it["name"]: it["warning"] for it in program.uniforms() if it["warning"]
        }
        for name, _ in running.globals:
            self.unsupplied.pop(name, None)

    def borrow(self) -> _native.Renderer:
        try:
            return self._idle.pop()
        except IndexError:
            return self._original.clone()

    def take_back(self, renderer: _native.Renderer) -> None:
        if len(self._idle) < MOST_IDLE:
            renderer.reset()
            self._idle.append(renderer)


class Project:
    """With no `text`, `name` is a folder of passes."""

    def __init__(self, name: str, text: bytes | None, options: _options.Options) -> None:
        self.name, self.text, self.options = name, text, options
        self.loading, self.running = _options.loading(options), _options.running(options)
        self.feeds = _channels.feeds(options.get("channels"), options.get("input"))
        self.strict = bool(options.get("strict"))
        self._compiled: dict[Any, Compiled] = {}
        self._warned: set[str] = set()
        self.program = _native.Program(name, text, self.loading.wired(self.feeds, strict=False))
        # A call may yet supply the channels that the others are about.
        self.warn(warning for warning in self.program.warnings() if warning.kind != "media")

    @classmethod
    def parse(cls, source: str | bytes, name: str, options: _options.Options) -> "Project":
        if not isinstance(source, str | bytes):
            hint = "; Shader.load reads a file" if isinstance(source, os.PathLike) else ""
            raise TypeError(f"the source must be text or bytes, not {type(source).__name__}{hint}")
        # Some hosts' shaders are a line of code, which nothing else shows to be GLSL.
        if options.get("host") and not options.get("language"):
            options = options | {"language": "glsl"}
        return cls(name, source.encode(errors="replace") if isinstance(source, str) else source, options)

    @classmethod
    def load(cls, path: _options.Path, options: _options.Options) -> "Project":
        name = os.fspath(path)
        if os.path.isdir(name):
            return cls(name, None, options)
        try:
            with open(name, "rb") as file:
                # The library refuses what is longer than 16 MiB, and a device may have no end.
                text = file.read(17 << 20)
        except OSError as error:
            raise Error(f"cannot read `{name}`: {error.strerror}", "source") from error
        return cls(name, text, options)

    def __reduce__(self) -> tuple[Any, ...]:
        return Project, (self.name, self.text, self.options)

    def on(self, running: _options.Running) -> "Project":
        """The same source, for another engine."""
        other = Project.__new__(Project)
        vars(other).update(vars(self), running=running, _compiled={})
        return other

    def warn(self, warnings: Iterable[Error | None]) -> None:
        """Says each thing once."""
        for warning in warnings:
            if warning and str(warning) not in self._warned:
                warn(warning)
                self._warned.add(str(warning))

    def lacks(self, warning: Error) -> None:
        """Reports an input that nothing supplies."""
        if self.strict:
            raise Error(warning.message, "media", warning.file, warning.line, warning.column, warning.notes)
        self.warn([warning])

    def wired(self, feeds: Mapping[Key, Feed]) -> _native.Program:
        program = self.program
        if self.strict or wiring(feeds) != wiring(self.feeds):
            program = _native.Program(self.name, self.text, self.loading.wired(feeds, self.strict))
        self.warn(program.warnings())
        return program

    def compiled(self, feeds: Mapping[Key, Feed]) -> Compiled:
        key = wiring(feeds)
        if (found := self._compiled.get(key)) is None:
            # A renderer would keep what it has read from a file of the same name.
            files = {feed.version[0] for feed in feeds.values() if feed.version}
            like = None
            for old, compiled in self._compiled.items():
                if not any(version and version[0] in files for _, _, version in old - key):
                    like = compiled
            found = Compiled(self.wired(feeds), self.running, like)
            self._compiled = dict([*self._compiled.items(), (key, found)][-MOST_WIRINGS:])
        return found


def wiring(feeds: Mapping[Key, Feed]) -> frozenset[tuple[Key, str, _channels.Version | None]]:
    return frozenset((key, feed.spec, feed.version) for key, feed in feeds.items())

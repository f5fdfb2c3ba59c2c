"""Programs that print."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from . import _native
from ._checks import Uniforms
from ._compiled import Project
from ._errors import Error
from ._options import Options


def open_project(source: str | bytes | os.PathLike[str], name: str, options: Options) -> Project:
    return (
        Project.load(source, options)
        if isinstance(source, os.PathLike)
        else Project.parse(source, name, options)
    )


def prepare(project: Project, engine: str | None) -> _native.Runner:
    return _native.Runner(project.wired(project.feeds), replace(project.running, engine=engine))


def execute(runner: _native.Runner, stdin: Any) -> tuple[str, Error | None]:
    if not isinstance(stdin, str):
        raise TypeError(f"stdin must be a string, not {type(stdin).__name__}")
    return runner.run(stdin)


def run(
    source: str | bytes | os.PathLike[str],
    stdin: str = "",
    *,
    name: str = "<string>",
    language: str | None = None,
    defines: Mapping[str, object] | None = None,
    uniforms: Uniforms | None = None,
    engine: str | None = None,
    max_steps: int | None = None,
) -> str:
    """Run a program, and return what it prints.

    Args:
        source: Its text, or a `pathlib.Path`.
        stdin: The numbers that it reads.
        uniforms: Values for its globals, as `--set` gives them.
        engine: "interpreter", or by default the JIT.
        max_steps: Its budget, in backward jumps and calls. By default it has none.

    The other arguments are those of `Shader`.

    Raises:
        Error: If the program is wrong or raises one. `Error.output` has what it printed until then.
    """
    options = Options(
        language=language, defines=defines, uniforms=uniforms, engine=engine, max_steps=max_steps
    )
    project = open_project(source, name, options)
    runner = prepare(project, engine)
    project.warn([runner.fallback()])
    output, failure = execute(runner, stdin)
    if failure:
        failure.output = output
        raise failure
    return output

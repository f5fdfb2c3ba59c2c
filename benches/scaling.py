#!/usr/bin/env python3
"""Measure how time and memory grow when an input is made ten times as large.

    cargo build --release && benches/scaling.py [WORD]

Prints a Markdown table, for the inputs with WORD in their names.
"""

import argparse
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from cost import Cost, add_binary_option, measure

RENDER = ["render", "--size", "16x16", "-o", "out.png"]


@dataclass
class Input:
    name: str
    size: int
    """Already large among real programs."""
    file: str
    text: Callable[[int], str]
    options: Callable[[int], list[str]] = lambda _: RENDER


def image(body: str, before: str = "") -> str:
    return f"{before}\nvoid mainImage(out vec4 c, vec2 p) {{ float x = p.x; {body}\nc = vec4(x); }}"


def repeat(line: str, count: int) -> str:
    """Write `line` many times, with its number for `@` and the number before for `~`."""
    return "".join(line.replace("@", str(n)).replace("~", str(n - 1)) + "\n" for n in range(1, count + 1))


def statements(count: int) -> str:
    return image(repeat("x = x * p.y + sin(x + @.);", count))


def variables(count: int) -> str:
    body = repeat("float v@ = v~ * p.y + @.;", count) + repeat("x = x * p.y + v@;", count)
    return image("float v0 = x;" + body)


def branches(count: int) -> str:
    return image(repeat("float v@ = x; if (x > @.) v@ = sin(x); x += v@;", count))


def loops(count: int) -> str:
    return image(repeat("for (float i = 0.; i < p.y; i++) x = x * .5 + i * @.;", count))


def nesting(count: int) -> str:
    return image(repeat("x = x * p.y + 1.; if (x > @.) {", count) + "}" * count)


def functions(count: int) -> str:
    definitions = repeat("float f@(float x) { return abs(x * x - @.); }", count)
    return image(repeat("x = f@(x);", count), definitions)


def macros(count: int) -> str:
    return image(repeat("x = M@(x);", count), repeat("#define M@(x) (x * p.y + @.)", count))


def table(count: int) -> str:
    return image("x = T[int(x)];", f"const float T[] = float[]({repeat('@.,', count)} 0.);")


def array(count: int) -> str:
    return image(f"float a[{count}]; for (int i = 0; i < {count}; i++) a[i] = x++; x = a[int(p.y)];")


def instructions(count: int) -> str:
    return "ld $x, 1.5\n" + repeat("l@: mul $x, 0.5\nadd $x, @\njmp_lt $x, 0, l@", count).replace(": ", ":\n")


def recursion(depth: int) -> str:
    down = "down:\ndecl $n\nld $n, $arg0\njmpz $n, end\ndec $arg0\ncall down\nend:\nret"
    return f"ld $arg0, {depth}\ncall down\nhalt\n{down}"


def picture(height: int) -> list[str]:
    return ["render", "--size", f"1920x{height}", "-o", "out.png"]


INPUTS = [
    Input("GLSL statements", 1000, "a.glsl", statements),
    Input("Live variables", 1000, "a.glsl", variables),
    Input("Branches", 300, "a.glsl", branches),
    Input("Loops", 100, "a.glsl", loops),
    Input("Nested branches", 30, "a.glsl", nesting),
    Input("Functions", 300, "a.glsl", functions),
    Input("Macros", 1000, "a.glsl", macros),
    Input("Constants in a table", 10_000, "a.glsl", table),
    Input("Array elements", 10_000, "a.glsl", array),
    Input("Tetra loops, interpreted", 10_000, "a.tetra", instructions, lambda _: ["run"]),
    Input("Call depth, interpreted", 10_000, "a.tetra", recursion, lambda _: ["run"]),
    Input("Rows of 1920 pixels", 1080, "a.glsl", lambda _: statements(10), picture),
]


def cost(tetra: Path, subject: Input, size: int) -> Cost:
    """Take the fastest of three runs."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / subject.file).write_text(subject.text(size))
        runs = [measure([tetra, *subject.options(size), subject.file], folder) for _ in range(3)]
    return min(runs, key=lambda run: run.seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add_binary_option(parser)
    parser.add_argument("word", nargs="?", default="")
    parser.add_argument("--scale", type=int, default=1, help="multiplies both sizes")
    arguments = parser.parse_args()
    print("| Input | Size | ms | MB | Time at ten times the size | Memory |\n|---|---:|---:|---:|---:|---:|")
    for subject in (subject for subject in INPUTS if arguments.word in subject.name):
        size = subject.size * arguments.scale
        usual, large = (cost(arguments.tetra, subject, size * factor) for factor in (1, 10))
        growth = f"{large.seconds / usual.seconds:.1f}× | {large.megabytes / usual.megabytes:.1f}×"
        name = subject.name + (" (fell back)" if "interpreter" in large.messages else "")
        print(f"| {name} | {size:,} | {1000 * usual.seconds:.0f} | {usual.megabytes:.0f} | {growth} |")


if __name__ == "__main__":
    main()

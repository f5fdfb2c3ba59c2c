#!/usr/bin/env python3
"""Count the real files of each host that draw a picture unchanged, and compare some with Mesa's llvmpipe.

FOLDER holds clones of the repositories that docs/hosts.md lists, each under its own name. Every sampler that
tetra says is not wired gets a picture, or music. A file draws if one of its first three frames is not flat.
Mesa runs a file as host_rules.py wraps it. Two pictures are the same if 97% of their pixels are within 4/255.

Needs `pip install moderngl pillow` and Debian's libegl1, libgl1 and libgl1-mesa-dri.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import host_rules as rules
from host_rules import SIZE, TIMES
from PIL import Image, ImageChops, ImageDraw

SECONDS = 120
COLUMNS = 8

# Each family's files, and its rules.
FAMILIES: dict[str, tuple[str, Callable[[Path, rules.Size], rules.Plan] | None]] = {
    "gl-transitions": ("gl-transitions/transitions/*.glsl", rules.transition),
    "ghostty": ("ghostty-shaders/*.glsl", rules.ghostty),
    "sandbox": ("glslsandbox-player/src/*.frag", rules.sandbox),
    "isf": ("ISF-Files/ISF/*.fs", rules.isf),
    "bonzomatic": ("livecode.demozoo.org/public/shader_file_sources/**/*.glsl", rules.bonzomatic),
    "glslviewer": ("glslViewer/examples/**/*.frag", rules.glsl_viewer),
    "book": ("thebookofshaders/**/*.frag", rules.glsl_viewer),
    "lygia": ("lygia_examples/*.frag", rules.glsl_viewer),
    "vscode": ("shader-toy/demos/*.glsl", rules.vs_code),
    "twigl": ("twigl/src/fragmen.js", rules.twigl),
    "shady": ("shady/shaders/*.glsl", None),
}


@dataclass
class Result:
    # One of draws, refused, flat with a warning, and flat.
    outcome: str
    message: str = ""
    picture: Image.Image | None = None
    mesas: Image.Image | None = None
    # Set if it was compared with Mesa's.
    is_same: bool | None = None


def write_pictures(folder: Path) -> list[Path]:
    """A bright picture with edges, and a dark one with text, as on a terminal."""
    size = (128, 72)
    across = Image.linear_gradient("L").rotate(90).resize(size)
    bright = Image.merge(
        "RGB", [across, Image.linear_gradient("L").resize(size), Image.radial_gradient("L").resize(size)]
    )
    ImageDraw.Draw(bright).polygon([(20, 60), (45, 8), (70, 50)], "white", "black", 2)
    ImageDraw.Draw(bright).ellipse((80, 20, 115, 55), "lime")
    dark = Image.new("RGB", size, (10, 10, 30))
    ImageDraw.Draw(dark).text((4, 2), "$ tetra render\nframe 1 of 3\ndone", "orange", font_size=17)
    for name, picture in (("bright", bright), ("dark", dark)):
        picture.save(folder / f"{name}.png")
    return [folder / "bright.png", folder / "dark.png"]


def twigl_samples(script: Path, folder: Path) -> list[Path]:
    """The shader that each of its modes starts with."""
    pieces = {"${o}": "o1=o0;", "${outColor}": "outColor1=outColor0;"}
    for name in ("o", "outColor"):
        declarations = "".join(f"layout (location = {n}) out vec4 {name}{n};\n" for n in (0, 1))
        pieces[f"${{declare{name[0].upper()}{name[1:]}}}"] = declarations
    paths = []
    for name, code in re.findall(r"const ((?:classic|geek)\w*) = `(.*?)`", rules.read(script), re.DOTALL):
        paths.append(folder / f"{name}.frag")
        paths[-1].write_text(re.sub(r"\$\{\w+\}", lambda match: pieces[match[0]], code))
    return paths


def is_flat(picture: Image.Image) -> bool:
    return picture.getcolors(1) is not None


def are_same(first: Image.Image, second: Image.Image) -> bool:
    red, green, blue = ImageChops.difference(first, second).split()
    close = sum(ImageChops.lighter(ImageChops.lighter(red, green), blue).histogram()[:5])
    return close >= 0.97 * SIZE[0] * SIZE[1]


@dataclass
class Tetra:
    binary: str
    folder: Path
    pictures: list[Path]

    def run(self, command: str, path: Path, *options: str) -> subprocess.CompletedProcess[bytes]:
        line = [self.binary, command, str(path), "-I", str(self.folder), *options]
        return subprocess.run(line, capture_output=True, timeout=SECONDS, check=False)

    def wants(self, path: Path, first: int) -> tuple[dict[str, Path], list[str], bool]:
        """A picture for each sampler, the samplers that need music, and whether there is a `progress`."""
        done = self.run("compile", path)
        said = done.stderr.decode(errors="replace")
        names = list(dict.fromkeys(re.findall(r"warning: `?([\w\[\]]+)`? is read but not wired", said)))
        music = re.findall(r"`(\w+)` is an audio input", said)[:1]
        music += [name for name in names if re.search(r"audio|fft|wave", name, re.IGNORECASE)]
        # What a scene would draw is no picture of the user's.
        names = [
            name
            for name in names
            if name not in music and not re.match(r"u_(scene|pyramid|flood|.*[cC]ube)", name)
        ]
        pictures = {name: self.pictures[number % 2] for number, name in enumerate(names, first)}
        return pictures, music, b"$gl_set_progress" in done.stdout

    def render(self, path: Path, textures: dict[str, Path | str], has_progress: bool) -> Result:
        options = [f"--texture={name}={file}" for name, file in textures.items()]
        options += [f"--set=progress={rules.PROGRESS}"] * has_progress
        options += [
            "--size",
            f"{SIZE[0]}x{SIZE[1]}",
            "--time",
            str(TIMES[0]),
            "--fps",
            "0.5",
            "--frames",
            "0..2",
        ]
        try:
            done = self.run("render", path, *options, "--threads", "1", "-o", "-", "--format", "rgb24")
        except subprocess.TimeoutExpired:
            return Result("too slow")
        said = re.findall(
            r"^(?:warning|error): (?!--time|every frame|.*stand-in)(.*)",
            done.stderr.decode(errors="replace"),
            re.MULTILINE,
        )
        if done.returncode:
            return Result("refused", said[-1] if said else f"exit status {done.returncode}")
        length = SIZE[0] * SIZE[1] * 3
        frames = [
            Image.frombytes("RGB", SIZE, done.stdout[at : at + length])
            for at in range(0, len(done.stdout), length)
        ]
        if all(map(is_flat, frames)):
            return Result("flat with a warning" if said else "flat", "; ".join(said[:2]), frames[-1])
        return Result("draws", "", frames[-1])


def write_sheet(path: Path, tiles: list[tuple[str, Image.Image, Image.Image | None]]) -> None:
    """Each tile has tetra's picture, then Mesa's."""
    width, height = 2 * SIZE[0] + 6, SIZE[1] + 14
    sheet = Image.new("RGB", (COLUMNS * width, -(-len(tiles) // COLUMNS) * height), (60, 60, 60))
    for number, (name, ours, theirs) in enumerate(tiles):
        left, top = number % COLUMNS * width, number // COLUMNS * height
        sheet.paste(ours, (left, top))
        if theirs:
            sheet.paste(theirs, (left + SIZE[0] + 1, top))
        ImageDraw.Draw(sheet).text((left, top + SIZE[1]), name[-34:], "white")
    sheet.save(path)


def on_mesa(wrap: str, path: Path, pictures: dict[str, Path]) -> Image.Image | str:
    """The last frame, or why there is none."""
    script = Path(__file__).with_name("host_mesa.py")
    line = [
        sys.executable,
        str(script),
        wrap,
        str(path),
        *(f"{name}={file}" for name, file in pictures.items()),
    ]
    try:
        done = subprocess.run(line, capture_output=True, timeout=SECONDS, check=False)
    except subprocess.TimeoutExpired:
        return "it took too long"
    said = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
    return said[:200] if done.returncode else Image.frombytes("RGB", SIZE, done.stdout)


def examine(family: str, path: Path, tetra: Tetra, is_sample: bool) -> Result:
    pictures, music, has_progress = tetra.wants(path, first=family == "ghostty")
    result = tetra.render(path, {**pictures, **dict.fromkeys(music, "stock:music-1")}, has_progress)
    wrap = FAMILIES[family][1]
    if wrap and (result.outcome == "flat" or is_sample and result.outcome == "draws"):
        theirs = on_mesa(wrap.__name__, path, pictures)
        if isinstance(theirs, str):
            result.message = f"not run on Mesa: {theirs}"
        else:
            result.mesas = theirs
            # Mesa has no music.
            result.picture = (
                tetra.render(path, {**pictures}, has_progress).picture if music else result.picture
            )
            if result.outcome == "draws" and result.picture:
                result.is_same = are_same(result.picture, theirs)
                result.message = "" if result.is_same else "differs from Mesa"
            elif is_flat(theirs):
                result.outcome = "flat on Mesa too"
    if result.outcome != "draws" or result.message:
        print(f"{family}: {path.name}: {result.outcome} {result.message}", file=sys.stderr)
    return result


def survey(family: str, paths: list[Path], tetra: Tetra, arguments: argparse.Namespace) -> str:
    sample = paths[:: max(1, len(paths) // arguments.compare)] if arguments.compare else []
    with ThreadPoolExecutor(arguments.jobs) as pool:
        results = list(pool.map(lambda path: examine(family, path, tetra, path in sample), paths))
    counts = Counter(result.outcome for result in results)
    verdicts = [result.is_same for result in results if result.is_same is not None]
    tiles = [
        (path.stem + " *" * bool(result.message), result.picture, result.mesas)
        for path, result in zip(paths, results, strict=True)
        if result.picture and (path in sample or result.outcome == "flat")
    ]
    if arguments.sheets and tiles:
        write_sheet(arguments.sheets / f"{family}.png", tiles)
    rest = [
        counts["refused"] + counts["flat with a warning"],
        counts["flat on Mesa too"],
        counts["flat"] + counts["too slow"],
    ]
    cells = [
        family,
        len(paths),
        f"{counts['draws']} ({counts['draws'] / len(paths):.0%})",
        *rest,
        f"{sum(verdicts)} of {len(verdicts)}",
    ]
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("families", nargs="*", metavar="FAMILY", help=f"any of {', '.join(FAMILIES)}")
    parser.add_argument("--tetra", default="target/release/tetra")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), metavar="N", help="files at once")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="only every Nth file")
    parser.add_argument(
        "--compare", type=int, default=40, metavar="N", help="about how many of each family Mesa draws"
    )
    parser.add_argument(
        "--sheets", type=Path, metavar="DIR", help="write a contact sheet of each family's sample"
    )
    arguments = parser.parse_args()
    print("| Files | Count | Draw | Get a message | Flat on Mesa too | Other | Same as Mesa |")
    print("|---" * 7 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        tetra = Tetra(arguments.tetra, arguments.folder, write_pictures(Path(scratch)))
        for family in arguments.families or FAMILIES:
            paths = sorted(arguments.folder.glob(FAMILIES[family][0]))
            if not paths:
                sys.exit(f"there is no {arguments.folder / FAMILIES[family][0]}")
            paths = twigl_samples(paths[0], Path(scratch)) if family == "twigl" else paths
            print(survey(family, paths[:: arguments.every], tetra, arguments), flush=True)


if __name__ == "__main__":
    main()

"""Lists of shaders for the scripts that hold one build against another."""

import argparse
import json
import math
import struct
import subprocess
import sys
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

PICTURE = "generated.png"
PICTURE_SIDE = 256


@dataclass
class Shader:
    name: str
    file: Path
    media: Path
    has_buffers: bool


def add_shader_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("shaders", nargs="*", help="files or folders, or with --repo, paths in it")
    parser.add_argument("--list", type=Path, help="a file with a shader first on each line; # is a comment")
    parser.add_argument("--repo", type=Path, help="a clone or git directory whose HEAD holds the shaders")
    parser.add_argument("--limit", type=int, metavar="N", help="only the first N shaders")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="only every Nth shader")


def chosen_names(arguments: argparse.Namespace) -> list[str]:
    names: list[str] = list(arguments.shaders)
    if arguments.list:
        lines = (line.split() for line in arguments.list.read_text().splitlines())
        names += [words[0] for words in lines if words and not words[0].startswith("#")]
    names = names[:: max(arguments.every, 1)][: arguments.limit]
    if not names:
        sys.exit("no shaders: name some, or give --list")
    return names


def write_picture(folder: Path) -> None:
    """Smooth waves for filters to blend, with noise in alpha so that a wrong texel shows."""
    rows = bytearray()
    for y in range(PICTURE_SIDE):
        rows.append(0)
        for x in range(PICTURE_SIDE):
            for across, down in (1, 2), (3, -1), (-2, 5):
                turns = (across * x + down * y) / PICTURE_SIDE
                rows.append(int(255 * abs(2 * (turns - math.floor(turns)) - 1)))
            rows.append(zlib.crc32(bytes([x, y])) & 255)

    def chunk(kind: bytes, data: bytes) -> bytes:
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    header = struct.pack(">IIBBBBB", PICTURE_SIDE, PICTURE_SIDE, 8, 6, 0, 0, 0)
    chunks = chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b"")
    (folder / PICTURE).write_bytes(b"\x89PNG\r\n\x1a\n" + chunks)


def replace_textures(passes: list[dict[str, Any]]) -> None:
    for render_pass in passes:
        for entry in render_pass.get("inputs", []):
            if entry.get("ctype", entry.get("type")) == "texture":
                entry["src" if "src" in entry else "filepath"] = f"/media/a/{PICTURE}"
                # An input with a pass's id would read that pass.
                entry["id"] = 1_000_000 if isinstance(entry.get("id"), int) else "generated"


def prepare(name: str, repo: Path | None, folder: Path, media: Path | None = None) -> Shader:
    """Make a shader ready to render. With no `media`, `folder`'s picture replaces an export's textures."""
    path = Path(name)
    if repo:
        shown = subprocess.run(["git", "-C", repo, "show", f"HEAD:{name}"], capture_output=True, check=False)
        if shown.returncode != 0:
            sys.exit(shown.stderr.decode(errors="replace").strip())
        content = shown.stdout
    elif not path.exists():
        sys.exit(f"{name} does not exist")
    elif path.suffix == ".json":
        content = path.read_bytes()
    else:
        has_buffers = path.is_dir() or b".pass" in path.read_bytes()
        return Shader(name, path, path if path.is_dir() else path.parent, has_buffers)

    has_buffers = False
    if path.suffix == ".json":
        export = json.loads(content)
        shader = export[0] if isinstance(export, list) else export
        passes = shader.get("Shader", shader)["renderpass"]
        if not media:
            replace_textures(passes)
        has_buffers = any(render_pass["type"] in ("buffer", "cubemap") for render_pass in passes)
        content = json.dumps(export).encode()
    (folder / path.name).write_bytes(content)
    return Shader(name, folder / path.name, media or folder, has_buffers)

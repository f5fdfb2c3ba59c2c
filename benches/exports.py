#!/usr/bin/env python3
"""Count the most liked Shadertoy exports that render from their JSON alone, with nothing skipped or blank.

    git clone --bare https://github.com/GabeRundlett/shadertoy-api-shaders corpus
    cargo build --release
    benches/exports.py --repo corpus                                the 1,000 most liked
    benches/exports.py --repo corpus --limit 100 --sheets sheets    with contact sheets

An export counts if tetra exits with 0, draws a frame that is not one flat colour, and, if it has a Sound
pass, makes sound. It may warn of stand-ins, of an idle keyboard, and of wiring that the export itself lacks,
which is counted apart. The rest are listed with their causes. The exit status is 1 if fewer than 99% count.
Needs Pillow.
"""

import argparse
import heapq
import json
import os
import re
import subprocess
import sys
import tarfile
import tempfile
import threading
import wave
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from cost import add_binary_option
from PIL import Image, ImageDraw

LEAST_SHARE = 0.99
LONGEST_RUN_SECONDS = 600

# Warnings that tell of nothing lost.
HARMLESS = re.compile("stand-ins? takes? the place of|the keyboard input reads as idle")

# What an author left unwired is black on the site too.
UNWIRED = re.compile("is read but not wired|no other pass reads|there is no such pass")

# A frame is flat, and sound is silent, if no channel spans more than this many steps of 8 bits.
FLAT = 4

# Some tunes start late. The site plays 180 seconds.
SOUND_SECONDS = [10, 30, 180]

SHEET_COLUMNS, SHEET_ROWS = 5, 5


@dataclass
class Take:
    size: tuple[int, int]
    frames: int
    fps: float


# Some shaders fade in, or keep their state in pixels that a small frame lacks. Only those pay for more.
TAKES = [Take((96, 54), 4, 0.5), Take((320, 180), 60, 4), Take((800, 450), 120, 4)]
SHEET_TAKE = Take((256, 144), 8, 1)


class Failure(Exception):
    """Why an export does not count."""


@dataclass
class Export:
    name: str
    likes: int
    has_sound: bool
    content: bytes


def most_liked(repo: Path, count: int) -> list[Export]:
    """Ties go by name, so the list depends on the commit alone."""

    def read(archive: tarfile.TarFile) -> Iterator[Export]:
        for member in archive:
            if member.name.endswith(".json") and (file := archive.extractfile(member)):
                content = file.read()
                shader = json.loads(content).get("Shader")
                if shader is None:  # The site answered with an error.
                    continue
                has_sound = any(each["type"] == "sound" for each in shader["renderpass"])
                yield Export(Path(member.name).stem, shader["info"]["likes"], has_sound, content)

    with subprocess.Popen(["git", "-C", repo, "archive", "HEAD", "shaders"], stdout=subprocess.PIPE) as git:
        try:
            with tarfile.open(fileobj=git.stdout, mode="r|") as archive:
                return heapq.nsmallest(count, read(archive), key=lambda export: (-export.likes, export.name))
        except tarfile.ReadError:
            sys.exit(f"cannot read shaders/*.json from the HEAD of {repo}")


@dataclass
class Bench:
    tetra: Path
    folder: Path
    threads: int
    is_unwired: bool = False

    @contextmanager
    def run(self, *options: str) -> Iterator["subprocess.Popen[bytes]"]:
        """A render, whose messages are judged once it has ended or been stopped."""
        command = [str(self.tetra), "render", "export.json", f"--threads={self.threads}", *options]
        # Real files in the user's media folder would hide a missing stand-in.
        environment = {**os.environ, "TETRA_MEDIA": str(self.folder)}
        log = self.folder / "messages"
        with (
            log.open("wb") as messages,
            subprocess.Popen(
                command, cwd=self.folder, env=environment, stdout=subprocess.PIPE, stderr=messages
            ) as tetra,
        ):
            limit = threading.Timer(LONGEST_RUN_SECONDS, tetra.kill)
            limit.start()
            try:
                yield tetra
            finally:
                status, is_late = tetra.poll(), limit.finished.is_set()
                limit.cancel()
                tetra.kill()
        if is_late:
            raise Failure(f"took over {LONGEST_RUN_SECONDS} s")
        for line in log.read_text(errors="replace").splitlines():
            if line.startswith("warning") and UNWIRED.search(line):
                self.is_unwired = True
            elif line.startswith("error") or (line.startswith("warning") and not HARMLESS.search(line)):
                raise Failure(line)
        if status:
            raise Failure(f"exit status {status}")

    def picture(self, takes: list[Take]) -> Image.Image:
        """A frame that is not flat: the first take's last, or else the first that a later take draws."""
        for take in takes:
            (width, height), found = take.size, None
            frames = [f"--size={width}x{height}", f"--frames=0..{take.frames - 1}", f"--fps={take.fps}"]
            with self.run(*frames, "-o-", "--format=rgb24") as tetra:
                assert tetra.stdout
                while len(frame := tetra.stdout.read(3 * width * height)) == 3 * width * height:
                    if any(max(frame[channel::3]) - min(frame[channel::3]) > FLAT for channel in range(3)):
                        found = frame
                        if take is not takes[0]:
                            break
                else:
                    tetra.wait()
            if found:
                return Image.frombytes("RGB", take.size, found)
        raise Failure("every frame is one flat colour")

    def check_sound(self) -> None:
        for seconds in SOUND_SECONDS:
            with self.run(f"--duration={seconds}", "-o", f"{seconds}.wav") as tetra:
                tetra.wait()
            with wave.open(str(self.folder / f"{seconds}.wav")) as sound:
                samples = memoryview(sound.readframes(sound.getnframes())).cast("h")
            if any(max(samples[side::2]) - min(samples[side::2]) > FLAT for side in range(2)):
                return
        raise Failure("its sound is silent")

    def check(self, export: Export, takes: list[Take]) -> Image.Image:
        (self.folder / "export.json").write_bytes(export.content)
        picture = self.picture(takes)
        if export.has_sound:
            self.check_sound()
        return picture


def write_sheets(pictures: dict[str, Image.Image], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    (width, height), count, names = SHEET_TAKE.size, SHEET_COLUMNS * SHEET_ROWS, list(pictures)
    for first in range(0, len(names), count):
        sheet = Image.new("RGB", (SHEET_COLUMNS * width, SHEET_ROWS * height))
        for place, name in enumerate(names[first : first + count]):
            corner = place % SHEET_COLUMNS * width, place // SHEET_COLUMNS * height
            sheet.paste(pictures[name].resize(SHEET_TAKE.size), corner)
            ImageDraw.Draw(sheet).text(corner, name, fill="white", stroke_width=1, stroke_fill="black")
        sheet.save(folder / f"sheet-{first // count + 1}.png")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--repo", type=Path, required=True, help="a clone whose HEAD holds shaders/*.json")
    parser.add_argument("--limit", type=int, default=1000, metavar="N", help="how many of the most liked")
    parser.add_argument("--sheets", type=Path, metavar="FOLDER", help="write contact sheets here")
    parser.add_argument("--threads", type=int, default=os.cpu_count() or 1)
    add_binary_option(parser)
    arguments = parser.parse_args()
    if min(arguments.limit, arguments.threads) < 1:
        parser.error("--limit and --threads must be at least 1")

    exports = most_liked(arguments.repo, arguments.limit)
    takes = [SHEET_TAKE, *TAKES[1:]] if arguments.sheets else TAKES

    def attempt(export: Export) -> tuple[Image.Image, bool] | None:
        with tempfile.TemporaryDirectory() as folder:
            bench = Bench(arguments.tetra, Path(folder), arguments.threads)
            try:
                return bench.check(export, takes), bench.is_unwired
            except Failure as failure:
                print(f"- {export.name}: {failure}", flush=True)
                return None

    # Compiling takes most of the time, and keeps one core busy.
    with ThreadPoolExecutor(arguments.threads) as pool:
        outcomes = zip(exports, pool.map(attempt, exports), strict=True)
        whole = {each.name: found for each, found in outcomes if found}
    pictures = {name: picture for name, (picture, _) in whole.items()}
    unwired = [name for name, (_, is_unwired) in whole.items() if is_unwired]
    if arguments.sheets:
        write_sheets(pictures, arguments.sheets)
    share = len(pictures) / len(exports)
    print(f"{len(pictures)} of the {len(exports)} most liked exports render whole ({share:.1%}).")
    print(f"Of those, {len(unwired)} lack some wiring on the site too:", *unwired)
    return int(share < LEAST_SHARE)


if __name__ == "__main__":
    sys.exit(main())

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest


@pytest.fixture
def photo():
    return np.random.default_rng(1).integers(0, 256, (6, 10, 4), np.uint8)


@pytest.fixture
def examples():
    return Path(__file__).parents[2] / "examples"


@pytest.fixture
def command(tmp_path):
    """Runs the `tetra` command in `tmp_path`, and gives its standard output."""

    def run(*arguments, status=0, stdin=b""):
        line = [sys.executable, "-m", "tetra_vm", *map(str, arguments)]
        done = subprocess.run(line, input=stdin, cwd=tmp_path, capture_output=True, timeout=300)
        assert done.returncode == status, done.stderr.decode()
        return done.stdout

    return run


@pytest.fixture
def video(tmp_path):
    """Ten frames at ten a second, each of one grey that is 20 times its number."""
    if not shutil.which("ffmpeg"):
        assert "CI" not in os.environ, "CI is set, and ffmpeg is not on PATH"
        pytest.skip("ffmpeg is not on PATH")
    frames = b"".join(bytes([20 * number]) * (16 * 8 * 3) for number in range(10))
    line = "ffmpeg -v error -f rawvideo -pix_fmt rgb24 -s 16x8 -r 10 -i - -c:v png clip.mov"
    subprocess.run(line.split(), input=frames, cwd=tmp_path, check=True)
    return tmp_path / "clip.mov"

"""What the docs and the type stubs say."""

import doctest
import inspect
import re
import runpy
import shutil
from pathlib import Path

import pytest
from PIL import Image

import tetra_vm

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_in_the_docs_runs(page, tmp_path, monkeypatch, examples, photo):
    shutil.copytree(examples, tmp_path / "examples")
    Image.fromarray(photo[..., :3]).save(tmp_path / "photo.jpg")
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    (tmp_path / "page.py").write_text("\n".join(blocks), encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    assert "shader" in runpy.run_path("page.py")


def test_the_docstrings_example_runs():
    assert doctest.testmod(tetra_vm, extraglobs={"Shader": tetra_vm.Shader})[:2] == (0, 2)


def test_everything_public_is_documented():
    manual = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    for name in set(tetra_vm.__all__) - {"__version__"}:
        item = getattr(tetra_vm, name)
        assert item.__doc__ and name in manual, name
        for part, member in vars(item).items() if inspect.isclass(item) else []:
            if not part.startswith("_") and (callable(member) or isinstance(member, property)):
                assert member.__doc__, part


def test_the_stub_names_what_the_module_has():
    stub = Path(tetra_vm.__file__).with_name("_native.pyi").read_text()
    found = [name for name in vars(tetra_vm._native) if not name.startswith("_")]
    for name in list(found):
        if inspect.isclass(item := getattr(tetra_vm._native, name)):
            found += [part for part in vars(item) if not part.startswith("_")]
    assert sorted(found) == sorted(re.findall(r"^ *(?:def |class |(?=[A-Z_]+: ))([A-Za-z]\w*)", stub, re.M))

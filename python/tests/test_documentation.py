import doctest
import importlib
import pkgutil
import re
from pathlib import Path

import pytest

import ratsphere

MANUAL = Path(__file__).parents[2] / "docs" / "python.md"
README = Path(__file__).parents[2] / "README.md"


def test_docstrings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = [module.name for module in pkgutil.iter_modules(ratsphere.__path__, "ratsphere.")]
    results = [doctest.testmod(importlib.import_module(name)) for name in ["ratsphere", *names]]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 50


@pytest.mark.parametrize(
    "page, least",
    [(MANUAL, 4), (README, 1), (MANUAL.with_name("recipes.md"), 12)]
    + [
        (MANUAL.with_name(f"{name}.md"), 1)
        for name in ("shapes", "buffers", "tracks", "tables", "keys", "atlas")
    ],
)
def test_python_blocks(page, least, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
    assert len(blocks) >= least
    names = {}
    for block in blocks:
        exec(block, names)

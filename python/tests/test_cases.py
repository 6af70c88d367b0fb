"""tests/cases.json through the package, against the command."""

import json
import subprocess
import sys
import warnings
from pathlib import Path

import pytest
import shapely

import ratsphere

CASES = json.loads((Path(__file__).parents[2] / "tests" / "cases.json").read_text("utf-8"))


def by_command(case, folder):
    files = [folder / f"{side}.geojson" for side in "ab" if side in case]
    for path in files:
        path.write_text(json.dumps(case[path.stem]))
    options = case["options"]
    flags = ["--oriented", "--to=wkt"] if "oriented" in options else []
    flags += [f"--{name}={options[name]}" for name in ("edges", "tolerance") if name in options]
    call = ["repair"] if case["call"] == "repair" else ["overlay", case["call"]]
    command = [sys.executable, "-m", "ratsphere", *call, *files, *flags]
    done = subprocess.run(command, capture_output=True, check=True, encoding="utf-8")
    if "oriented" in options:
        results = shapely.from_wkt(done.stdout.splitlines())
    else:
        features = json.loads(done.stdout)["features"]
        results = [shapely.geometry.shape(feature["geometry"]) for feature in features]
    return results, [line for line in done.stderr.splitlines() if line.startswith("warning")]


def doubt_of(message):
    words = message.split(": ")[-1].split(";")[0]
    return "beyond a pole" if "beyond a pole" in words else words


FORMS = {
    "geojson": (lambda shape: shape, shapely.geometry.shape),
    "shapely": (shapely.geometry.shape, lambda shape: shape),
    "wkt": (lambda shape: shapely.to_wkt(shapely.geometry.shape(shape), -1), shapely.from_wkt),
}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_the_package_gives_the_commands_answer(case, tmp_path):
    expected, told = by_command(case, tmp_path)
    rules = ratsphere.Rules(**case["options"])
    for given, read in FORMS.values():
        operands = [list(map(given, case[side])) for side in "ab" if side in case]
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            results = getattr(ratsphere, case["call"])(*operands, rules=rules)
        for result, other in zip(map(read, results), expected, strict=True):
            assert result.equals_exact(other, 0) or (result.is_empty and other.is_empty)
        assert [doubt_of(str(each.message)) for each in caught] == list(map(doubt_of, told))
        assert len(caught) == len(case["warnings"])
        if "faults" in case:
            assert ratsphere.faults(operands[0], rules=rules) == case["faults"]

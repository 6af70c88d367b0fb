import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely
from support import box

from ratsphere import Atlas

GOLDEN = Path(__file__).parent / "golden" / "atlas-v1.pickle"
ZONES = [box(0, 0, 1, 1), box(0.5, 0.5, 2, 2), None, "LINESTRING (3 0, 3 2)", "POINT (4 1)"]
NAMES = ["Île", "second", "missing", "road", "port"]


def places(count=3000):
    lat, lon = np.random.default_rng(1).uniform((-0.5, -0.5), (2.5, 4.5), (count, 2)).T
    return {"lat": lat, "lon": lon}


def test_a_mapped_file_finds_what_shapely_finds(tmp_path):
    Atlas.build(ZONES, NAMES).save(tmp_path / "zones.atlas")
    atlas, at = Atlas(tmp_path / "zones.atlas"), places()
    atlas.verify()
    points = shapely.points(at["lon"], at["lat"])
    expected = shapely.STRtree(shapely.from_wkt(ZONES[:2])).query(points, "within")
    expected = expected[:, np.lexsort(expected[::-1])]
    assert expected.shape[1] > 500
    for found in atlas.locate(**at), atlas.locate(points, workers=2):
        assert np.array_equal(found, expected)
    # The old file stays mapped.
    Atlas.build([]).save(tmp_path / "zones.atlas")
    assert list(atlas.labels()) == NAMES and atlas.labels(3) == "road"
    assert (len(atlas), atlas.precision, atlas.label_name) == (5, 31, "label")


def test_distances_are_those_of_pyproj():
    atlas, at = Atlas.build(ZONES), places()
    sphere = pyproj.Geod(a=6371008.8, f=0)
    to_port = sphere.inv(at["lon"], at["lat"], np.full(3000, 4), np.ones(3000))[2]
    features, metres = atlas.nearest_border(**at)
    assert (features == 4).sum() > 200
    assert np.allclose(metres[features == 4], to_port[features == 4], atol=0.01, rtol=0)
    rows, found = atlas.within(distance=90_000, **at)
    assert np.array_equal(rows[found == 4], np.flatnonzero(to_port <= 90_000))
    assert atlas.is_near_border(distance=metres + 1e-6, **at).all()
    assert not atlas.is_near_border(distance=metres - 1e-6, **at).any()
    features, metres = Atlas.build([]).nearest_border(lat=0, lon=0)
    assert features == -1 and np.isnan(metres)
    assert atlas.within(distance=[], lat=[], lon=[])[0].size == 0


def test_the_command_builds_the_same_bytes(tmp_path):
    frame = pd.DataFrame({"name": NAMES, "wkt": ZONES})
    frame.to_csv(tmp_path / "zones.csv", index=False)
    command = [sys.executable, "-m", "ratsphere", "atlas", "zones.csv", "--label", "name"]
    subprocess.run([*command, "-e", "20", "-o", "zones.atlas"], cwd=tmp_path, check=True)
    atlas = Atlas.build(ZONES, frame["name"], precision=20)
    assert bytes(atlas) == (tmp_path / "zones.atlas").read_bytes()
    assert round(atlas.most_shift) == 97


def test_labels_are_text_and_missing_ones_are_empty():
    labels = [np.int64(7), "é".encode(), None, np.nan, pd.NA]
    assert list(Atlas.build(ZONES, labels).labels()) == ["7", "é", "", "", ""]
    bare = Atlas.build(ZONES)
    assert bare.label_name is None and bare.labels([[0, 1]]).tolist() == [["", ""]]
    assert bare.labels([]).shape == (0,)


def test_version_1_is_read_and_an_atlas_pickles():
    new = pickle.loads(pickle.dumps(Atlas.build(ZONES, NAMES)))
    for atlas in pickle.loads(GOLDEN.read_bytes()), new:
        assert list(atlas.labels(atlas.locate(lat=0.7, lon=0.7)[1])) == NAMES[:2]


def test_mistakes_are_named(tmp_path):
    atlas = Atlas.build(ZONES, NAMES)
    with pytest.warns(UserWarning, match="1 of 2 enclose nothing .*row 1"):
        Atlas.build([box(0, 0, 9, 9), box(20, 20, 20.01, 20.01)], precision=8)
    (tmp_path / "empty").touch()
    atlas.save(tmp_path / "whole.gz")
    assert bytes(Atlas(tmp_path / "whole.gz")) == bytes(atlas)
    (tmp_path / "cut.gz").write_bytes((tmp_path / "whole.gz").read_bytes()[:-9])
    damaged = bytearray(bytes(atlas))
    damaged[60] ^= 1
    for call, error, text in [
        (lambda: Atlas(tmp_path / "empty"), ValueError, "empty: the bytes are not an atlas"),
        (lambda: Atlas(tmp_path / "missing"), FileNotFoundError, "missing"),
        (lambda: Atlas(ZONES), TypeError, "Atlas.build"),
        (lambda: Atlas(bytes(atlas)[:-1]), ValueError, "cut short"),
        (lambda: Atlas(damaged).verify(), ValueError, "damaged"),
        (lambda: Atlas.build(ZONES, NAMES[:2]), ValueError, "5 features, but 2 labels"),
        (lambda: Atlas.build(ZONES, "names"), TypeError, "a text for each row"),
        (lambda: Atlas.build(ZONES[:1], pd.DataFrame({"name": ["a"]})), TypeError, "each row"),
        (lambda: Atlas(tmp_path / "cut.gz"), ValueError, "cut.gz"),
        (lambda: Atlas.build(ZONES, precision=32), ValueError, "precision"),
        (lambda: atlas.labels([-1]), IndexError, "from 0 to 4"),
        (lambda: atlas.within(distance=-1, lat=0, lon=0), ValueError, "distance"),
        (lambda: atlas.within(distance=[1, 2], lat=0, lon=0), ValueError, "2 distances for 1"),
    ]:
        with pytest.raises(error, match=text):
            call()

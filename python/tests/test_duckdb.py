"""The functions of SQL and the join, against pyproj and brute force."""

import duckdb
import numpy as np
import pyarrow as pa
import pyproj
import pytest
import shapely
from support import box

import ratsphere.duckdb
from ratsphere.duckdb import _join, sjoin

GEOD = pyproj.Geod(ellps="WGS84")


@pytest.fixture
def connection():
    own = duckdb.connect()
    ratsphere.duckdb.register(own, ellipsoid="wgs84")
    return own


def points(connection, count, seed):
    places = np.random.default_rng(seed).uniform([175, 80], [185, 90], (count, 2))
    table = pa.table({"id": np.arange(count), "wkb": shapely.to_wkb(shapely.points(places))})
    return places, connection.from_arrow(table)


def test_functions_take_each_form_and_pass_null_on(connection):
    wkb = shapely.Point(-179, 1).wkb
    rows = (
        "(VALUES ('POINT (179 0)', 3e5), (NULL, 1), ('POINT (179 0)', 1e5), ('POINT EMPTY', NULL))"
    )
    found = connection.execute(
        "SELECT sphere_distance(g, $1), sphere_dwithin(g, $1, d), sphere_dwithin($1, $1, d),"
        f" sphere_azimuth(g, sphere_destination(g, 70, d)), sphere_area(NULL::BLOB) FROM {rows} t(g, d)",
        [wkb],
    ).fetchall()
    metres, azimuth = pytest.approx(GEOD.inv(179, 0, -179, 1)[2]), pytest.approx(70)
    assert found == [
        (metres, True, True, azimuth, None),
        (None, None, True, None, None),
        (metres, False, True, azimuth, None),
        (None, None, None, None, None),
    ]
    with pytest.raises(duckdb.Error, match="latitude is beyond"):
        connection.sql("SELECT sphere_area('POINT (0 91)')").fetchall()


def test_every_function_answers_for_each_row():
    connection = duckdb.connect()
    names = ratsphere.duckdb.register(connection, prefix="s_")
    assert len(names) == len(ratsphere.duckdb._functions.FUNCTIONS) > 30
    for name, function in ratsphere.duckdb._functions.FUNCTIONS.items():
        wkt = "POINT (0 1)" if name in ("azimuth", "destination") else "LINESTRING (0 0, 0 0.1)"
        arguments = [f"'{wkt}'", "'POINT (0 0)'"][: function.geometries] + ["i"] * function.numbers
        statement = f"SELECT s_{name}({', '.join(arguments)}) FROM range(1000, 1003) t(i)"
        found = connection.sql(statement).fetchall()
        assert len(found) == 3 and (None,) not in found, name
    inside = f"SELECT s_contains('{box(179, 0, -179, 2)}', 'POINT (180 1)')"
    assert connection.sql(inside).fetchall() == [(True,)]


@pytest.mark.parametrize("counts", [(300, 40), (40, 300), (0, 5), (5, 0)])
@pytest.mark.parametrize("how", ["inner", "left"])
def test_a_join_has_the_pairs_that_pyproj_finds_near(connection, counts, how, monkeypatch):
    monkeypatch.setattr(_join, "BATCH_ROWS", 64)
    (a, left), (b, right) = (points(connection, count, seed) for seed, count in enumerate(counts))
    metres = GEOD.inv(*np.broadcast_arrays(*a.T[:, :, None], *b.T))[2].reshape(counts)
    expected = set(map(tuple, np.argwhere(metres < 9000).tolist()))
    alone = {(row, None) for row in np.flatnonzero((metres >= 9000).all(axis=1)).tolist()}
    assert min(counts) == 0 or (len(expected) > 20 and alone)
    joined = sjoin(left, right, "dwithin", 9000, how=how, ellipsoid="wgs84")
    assert joined.columns == ["id_left", "wkb", "id_right"]
    found = joined.select("id_left, id_right").fetchall()
    assert set(found) == expected | (alone if how == "left" else set()) and len(set(found)) == len(
        found
    )


@pytest.mark.parametrize("copies", [1, 3])
def test_a_predicate_is_of_the_left_row_whichever_is_indexed(connection, copies):
    zones = connection.sql(f"SELECT '{box(179, 0, -179, 2)}' AS wkt FROM range({copies})")
    ships = connection.sql("FROM (VALUES ('POINT (180 1)'), (NULL)) t(wkt)")
    assert len(sjoin(zones, ships, "contains")) == len(sjoin(ships, zones, "within")) == copies
    assert len(sjoin(zones, ships, "within")) == 0


def test_names_stay_text_and_values_keep_their_types(connection):
    connection.sql("CREATE TYPE mood AS ENUM ('it''s', 'b')")
    name = 'a"; DROP TABLE t; --.x'
    quoted = '"' + name.replace('"', '""') + '"'
    connection.sql(
        f"CREATE TABLE t AS SELECT 'POINT (0 0)' AS {quoted}, uuid() AS n, 'it''s'::mood AS \"I\","
        ' 170141183460469231731687303715884105727::HUGEINT AS "select", {\'a b\': [1]} AS "*"'
    )
    left, right = connection.table("t"), connection.sql("SELECT 'POINT (0 0)' AS wkt, 7 AS i")
    joined = sjoin(left, right, left_on=name)
    assert joined.columns == [name, "n", "I_left", "select", "*", "i_right"]
    assert joined.types[:-1] == left.types and joined.fetchall() == [(*left.fetchall()[0], 7)]
    joined.create("joined")
    assert connection.sql("SHOW TABLES").fetchall() == [("joined",), ("t",)]
    with pytest.raises(ValueError, match="name its geometries with left_on"):
        sjoin(left, right)


def test_two_joins_keep_their_own_rows(connection):
    first, second = (points(connection, count, 1)[1] for count in (3, 5))
    joins = sjoin(first, first), sjoin(second, second)
    assert [len(own) for own in joins] == [3, 5]
    assert len(sjoin(*joins)) == 3


def test_bad_input_is_named(connection, monkeypatch):
    monkeypatch.setattr(_join, "BATCH_ROWS", 50)
    left = connection.sql("SELECT 'POINT (0 ' || i || ')' AS wkt FROM range(200) t(i)")
    right = connection.sql("SELECT 'POINT (0 0)' AS wkt")
    with pytest.raises(ValueError, match="row 91: .*latitude"):
        sjoin(left, right)
    with pytest.raises(ValueError, match="needs a distance"):
        sjoin(right, right, "dwithin")
    with pytest.raises(ValueError, match="two columns would be named 'n_left'"):
        sjoin(right.project("wkt, 1 AS n, 2 AS n_left"), right.project("wkt, 3 AS n"))
    with pytest.raises(TypeError, match="must be a relation"):
        sjoin("ships", right)
    once = connection.from_arrow(pa.table({"wkt": ["POINT (0 0)"]}).to_reader())
    with pytest.raises((ValueError, duckdb.Error), match="only once"):
        sjoin(once, right)

"""A spatial join of two relations, with an index of the smaller.

Columns go by their numbers until the last step, and so no name is ever part of a statement.
"""

from collections.abc import Iterator
from typing import Any

import duckdb
import numpy as np
import pyarrow as pa

from .. import _native
from .._arrays import Indices
from .._geometries import Geometries
from .._index import indexed
from .._jobs import run_on_batch
from .._rules import DEFAULT_RULES, Rules, RulesOfTwo, rules_of_each
from .._surface import surface_of

BATCH_ROWS = 122_880

GEOMETRY_NAMES = ("geometry", "geom", "wkb_geometry", "wkb", "wkt")

# Arrow cannot hold all values of these types, so they travel as text.
TYPES_AS_TEXT = ("HUGEINT", "UHUGEINT", "BIT", "BIGNUM", "VARINT", "TIME WITH TIME ZONE")


def geometry_column(side: str, relation: Any, name: str | None) -> int:
    """The column of that name; or else the only GEOMETRY, or with a usual name, or BLOB."""
    if not isinstance(relation, duckdb.DuckDBPyRelation):
        raise TypeError(f"{side} must be a relation, such as connection.table(name) gives")
    names, types = relation.columns, [str(own) for own in relation.types]
    tests = [[own == name for own in names]]
    if name is None:
        tests = [
            [own.startswith("GEOMETRY") for own in types],
            [own.lower() in GEOMETRY_NAMES for own in names],
            [own == "BLOB" for own in types],
        ]
    found = next((test for test in tests if any(test)), [])
    if sum(found) != 1:
        raise ValueError(f"{side} has the columns {names}; name its geometries with {side}_on")
    return found.index(True)


class Side:
    """One relation, whose columns are named by a letter and their number."""

    def __init__(self, side: str, relation: Any, on: str | None, rules: Rules) -> None:
        self.name, self.rules, self.column = side, rules, geometry_column(side, relation, on)
        self.names, self.types = relation.columns, relation.types
        self.labels = [f"{side[0]}{number}" for number in range(len(self.names))]
        casts = ["::VARCHAR" if str(own) in TYPES_AS_TEXT else "" for own in self.types]
        columns = enumerate(zip(casts, self.labels, strict=True), 1)
        self.relation = relation.project(
            ", ".join(f"#{number}{cast} AS {label}" for number, (cast, label) in columns)
        )
        self.count = len(relation)

    def reader(self) -> Any:
        # Releases before 1.5 have only the second name.
        read = getattr(type(self.relation), "to_arrow_reader", None)
        return (read or type(self.relation).fetch_arrow_reader)(self.relation, BATCH_ROWS)

    def batches(self, reader: Any) -> Iterator[tuple[int, Any]]:
        """Each batch, with the number of its first row."""
        first = 0
        for batch in reader:
            yield first, pa.Table.from_batches([batch])
            first += len(batch)
        if self.count and not first:
            raise ValueError(f"{self.name} can be read only once; store it in a table first")

    def geometries(self, table: Any) -> Geometries:
        # A stream keeps the CRS. A table of one column would be taken as an array with two axes.
        return Geometries(self.name, table.select([self.column]).to_reader(), self.rules)


def result_columns(left: Side, right: Side, suffixes: tuple[str, str]) -> list[Any]:
    """All but the right's geometry, with their own types. To SQL, names differ only beyond case."""
    kept = [
        [own for own in range(len(side.names)) if side is left or own != side.column]
        for side in (left, right)
    ]
    lower = [
        {side.names[own].lower() for own in numbers}
        for side, numbers in zip((left, right), kept, strict=True)
    ]
    columns, taken = [], set()
    for side, numbers, suffix in zip((left, right), kept, suffixes, strict=True):
        for number in numbers:
            name = side.names[number]
            name += f"_{suffix}" if suffix and name.lower() in lower[0] & lower[1] else ""
            if name.lower() in taken:
                raise ValueError(f"two columns would be named {name!r}; give other suffixes")
            taken.add(name.lower())
            column = duckdb.ColumnExpression(side.labels[number])
            columns.append(column.cast(side.types[number]).alias(name))
    return columns


def sjoin(
    left: Any,
    right: Any,
    predicate: str = "intersects",
    distance: float | None = None,
    *,
    how: str = "inner",
    left_on: str | None = None,
    right_on: str | None = None,
    lsuffix: str = "left",
    rsuffix: str = "right",
    ellipsoid: Any = "sphere",
    rules: RulesOfTwo = DEFAULT_RULES,
    workers: int = 1,
) -> Any:
    """A relation of the pairs of rows of which a predicate holds, as `ratsphere.query` finds them.

    It has the columns of both, without the right's geometry, and a name that both have gets the
    suffixes. With `how="left"`, a left row without a partner stays. `left_on` and `right_on` name
    the columns of GEOMETRY, WKB or WKT, where that is not plain. The distance is on the sphere
    unless this call gets an `ellipsoid`, whatever `register` was given.

    Both relations are counted, and then read at once. The smaller is held and indexed, and of the
    larger only the rows that the result has are kept.

    >>> ships = duckdb.sql("SELECT 'Ada' AS ship, 'POINT (179.9 0)' AS wkt")
    >>> buoys = duckdb.sql("SELECT 7 AS buoy, 'POINT (-179.9 0)' AS wkt")
    >>> sjoin(ships, buoys, "dwithin", 50_000).select("ship, buoy").fetchall()
    [('Ada', 7)]
    """
    _native.check_join(predicate, distance is not None)
    if how not in ("inner", "left"):
        raise ValueError(f"how must be 'inner' or 'left', not {how!r}")
    surface, metres = (
        surface_of(ellipsoid),
        None if distance is None else np.array([float(distance)]),
    )
    own, other = rules_of_each(rules)
    sides = Side("left", left, left_on, own), Side("right", right, right_on, other)
    columns = result_columns(*sides, (lsuffix, rsuffix))
    holds_left = sides[0].count < sides[1].count
    held, streamed = sides if holds_left else sides[::-1]

    reader = held.reader()
    tables = [table for _, table in held.batches(reader)]
    small = pa.concat_tables(tables or [reader.schema.empty_table()])
    index = indexed(held.geometries(small), workers, holds_left)

    def pairs_of(table: Any, first: int) -> tuple[Indices, Indices]:
        """The rows in a batch, and those of their partners."""
        rows, reading = streamed.geometries(table).native, streamed.rules._native

        def find(job: _native.Job) -> tuple[Indices, Indices]:
            if metres is None:
                return index.query(job, rows, reading, predicate)
            return index.within(job, rows, reading, surface, metres)

        found = run_on_batch(find, workers, first)
        return (found[1], found[0]) if holds_left else found

    # A row is kept once however many partners it has, and DuckDB repeats it when it is asked.
    reader, count = streamed.reader(), 0
    kept, links = [reader.schema.empty_table()], [np.zeros((2, 0), np.int64)]
    for first, table in streamed.batches(reader):
        rows, partners = pairs_of(table, first)
        is_kept = np.full(len(table), how == "left" and not holds_left)
        is_kept[rows] = True
        links.append(np.stack([count + np.cumsum(is_kept)[rows] - 1, partners]))
        kept.append(table.filter(is_kept))
        count += len(kept[-1])

    large, numbers = pa.concat_tables(kept), np.concatenate(links, axis=1)
    tables = [own.append_column("n", [np.arange(len(own))]) for own in (large, small)]
    step = -1 if holds_left else 1
    joined = joined_by_numbers(left, tables[::step], numbers[::step], how)
    return joined.select(*columns)


def joined_by_numbers(relation: Any, tables: list[Any], numbers: Indices, how: str) -> Any:
    """A relation on the same connection as another. DuckDB finds tables among the local names."""
    ratsphere_left, ratsphere_right = tables  # noqa: F841
    ratsphere_pairs = pa.table({"i": numbers[0], "j": numbers[1]})  # noqa: F841
    kind = how.upper()
    statement = (
        f"FROM ratsphere_left a {kind} JOIN ratsphere_pairs ON a.n = i"
        f" {kind} JOIN ratsphere_right b ON b.n = j"
    )
    joined = relation.query("ratsphere_unused", statement)
    if duckdb.__version__.startswith("1."):  # These releases keep that name as a view.
        relation.query("ratsphere_unused", "DROP VIEW ratsphere_unused")
    return joined

"""The accessor on partitioned tables."""

import inspect
import math
import pickle
from collections.abc import Callable
from typing import Any, Self

import dask.dataframe as dd
import dask_geopandas
import geopandas
import numpy as np
import pandas as pd
import shapely

import ratsphere

from .._geometries import Geometries
from .._results import written_like
from .._rules import DEFAULT_RULES, Rules, RulesOfTwo, rules_of_each
from ..geopandas import Sphere as Partition
from ..geopandas._overlay import overlay, parts_of
from ._by_rows import by_rows, computed, is_lazy
from ._pairing import Reach, paired, sample_of

UNION, GROUP = "__union", "__group"

PROPERTIES = ("area", "length", "perimeter", "centroid", "convex_hull", "boundary")
METHODS = (
    *("intersects", "contains", "within", "covers", "covered_by", "crosses", "overlaps", "touches"),
    *("geom_equals", "disjoint", "distance", "dwithin", "buffer", "repair", "clip"),
    *("contains_properly", "point_on_surface", "representative_point", "shortest_line"),
    *("line_interpolate_point", "interpolate", "line_locate_point", "project", "substring"),
    *("segmentize", "azimuth", "destination"),
)


def partitioned(frame: Any) -> Any:
    is_whole = isinstance(frame, geopandas.GeoDataFrame)
    return dask_geopandas.from_geopandas(frame, npartitions=1, sort=False) if is_whole else frame


def unmatched_example(frame: Any, lon: float) -> Any:
    """One row at a place of its own, which shows what dtypes the missing values of a join bring."""
    example = frame._meta_nonempty.iloc[:1].copy()
    example[example.geometry.name] = geopandas.array.from_shapely(
        [shapely.Point(lon, 0)], frame.crs
    )
    return example


def with_dtypes_of(meta: Any, work: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    dtypes = {name: kind for name, kind in meta.dtypes.items() if kind.name != "category"}

    def typed(first: Any, second: Any) -> Any:
        table = work(first, second)
        # Only a nearest join with an empty table has gaps that its example lacked.
        gaps = {name for name, kind in dtypes.items() if kind.kind in "iub" and table[name].hasnans}
        return table.astype({name: kind for name, kind in dtypes.items() if name not in gaps})

    return typed


def stacked(frames: list[Any]) -> Any:
    """As `dd.concat`, whose graph Dask can fail to fuse where the frames have one source."""
    meta = dd.concat(frames)._meta
    dtypes = {name: kind for name, kind in meta.dtypes.items() if kind.name != "category"}
    parts = [part.astype(dtypes) for frame in frames for part in frame.to_delayed()]
    return dd.from_delayed(parts, meta, verify_meta=False)


def partial_unions(frame: Any, keys: list[str], rules: Rules) -> Any:
    """Each group's union as exact bytes, so that the borders between partitions leave no slivers."""
    shapes, table = np.asarray(frame.geometry.values), pd.DataFrame(frame[keys])
    rows = (
        table.assign(**{UNION: np.arange(len(table))}).groupby(keys, observed=True)[UNION].agg(list)
    )
    unions = [pickle.dumps(ratsphere.Shape(shapes[own], rules=rules)) for own in rows]
    return pd.Series(unions, rows.index, object, UNION).reset_index()


def whole_unions(table: Any, keys: list[str], model: Any, rules: Rules) -> Any:
    groups = table.groupby(keys, observed=True)[UNION].agg(list)
    unions = [ratsphere.Shape(list(map(pickle.loads, own))) for own in groups]
    shapes = written_like(Geometries("the frame", model, rules), unions)
    series = geopandas.GeoSeries(shapes, groups.index, crs=model.crs, name=model.name)
    return geopandas.GeoDataFrame(series.to_frame(model.name), geometry=model.name).reset_index()


def with_flat_columns(table: Any) -> Any:
    """Several aggregates of a column have two levels of names, which become tuples."""
    return table.set_axis(table.columns.to_flat_index(), axis=1).reset_index()


class Sphere:
    """The methods of `ratsphere.geopandas.Sphere`, on tables of any size.

    A join or an overlay reads its tables at once to lay out its cells, and is lazy from there. Its
    rows come in the order of those cells.
    """

    def __init__(self, data: Any, rules: RulesOfTwo = DEFAULT_RULES) -> None:
        if not isinstance(data, dask_geopandas.GeoDataFrame | dask_geopandas.GeoSeries):
            raise AttributeError("only a frame or a series of dask-geopandas has `sphere`")
        self._data, self._rules = data, rules_of_each(rules)

    def __call__(self, *, rules: RulesOfTwo = DEFAULT_RULES) -> Self:
        """The same with other rules."""
        return type(self)(self._data, rules)

    def __getattr__(self, name: str) -> Any:
        """What goes row by row runs on each partition."""
        if name not in PROPERTIES + METHODS:
            raise AttributeError(f"`sphere` has no {name!r} for a partitioned table")
        rules, data = self._rules, self._data

        def method(part: Any, **arguments: Any) -> Any:
            found = getattr(Partition(part, rules), name)
            return found if name in PROPERTIES else found(**arguments)

        def call(*arguments: Any, **options: Any) -> Any:
            signature = inspect.signature(getattr(Partition(data._meta), name))
            named = signature.bind(*arguments, **options).arguments
            if name != "clip":
                return by_rows(data, method, named)
            if is_lazy(named["mask"]):
                raise TypeError("a mask must be in memory; for two large tables use overlay")
            named["mask"] = computed(named["mask"])
            return by_rows(data, lambda part: method(part, **named), {})

        return by_rows(data, method, {}) if name in PROPERTIES else call

    def _paired(
        self, right: Any, is_right_main: bool, work: Callable[[Any, Any], Any], reach: Reach
    ) -> Any:
        """`work` takes the left table first."""
        frames, step = (self._data, partitioned(right)), -1 if is_right_main else 1
        meta = work(unmatched_example(frames[0], 0), unmatched_example(frames[1], 90)).iloc[:0]
        typed, (main, other) = with_dtypes_of(meta, work), frames[::step]
        rules = self._rules[::-1] if is_right_main else self._rules
        return paired(main, other, lambda *tables: typed(*tables[::step]), meta, reach, rules)

    def sjoin(
        self,
        df: Any,
        how: str = "inner",
        predicate: str | None = "intersects",
        *,
        distance: float | None = None,
        **options: Any,
    ) -> Any:
        """As for a GeoDataFrame, with one `distance` for all rows. Each pair comes out once."""
        if distance is not None and np.ndim(distance):
            raise TypeError("a join of partitioned tables takes one distance for all rows")
        rules = self._rules

        def work(left: Any, right: Any) -> Any:
            return Partition(left, rules).sjoin(right, how, predicate, distance=distance, **options)

        return self._paired(df, how == "right", work, Reach(float(distance or 0)))

    def sjoin_nearest(
        self, right: Any, how: str = "inner", max_distance: float | None = None, **options: Any
    ) -> Any:
        """As for a GeoDataFrame. A sample of the other table bounds each row's distance."""
        rules, searched = self._rules, self._data if how == "right" else partitioned(right)
        # Of two witnesses that differ, one is not the row itself.
        sample = sample_of(searched)
        distinct = sample[~sample.normalize().to_wkb().duplicated().to_numpy()]
        most = math.inf if max_distance is None else max_distance
        reach = Reach(
            most,
            ratsphere.Index(distinct, rules=rules[how != "right"]),
            2 if options.get("exclusive") else 1,
        )

        def work(left: Any, other: Any) -> Any:
            return Partition(left, rules).sjoin_nearest(other, how, max_distance, **options)

        return self._paired(right, how == "right", work, reach)

    def overlay(
        self, right: Any, how: str = "intersection", keep_geom_type: bool | None = None
    ) -> Any:
        """As for a GeoDataFrame, but the index counts from 0 in each partition."""
        has_pieces, has_first, has_second = parts_of(how)
        options = {"rules": self._rules, "workers": 1}
        keeps_type = keep_geom_type is not False

        def of_parts(*parts: bool) -> Callable[[Any, Any], Any]:
            return lambda *frames: overlay((frames[0], frames[1]), how, parts, keeps_type, options)

        result = self._paired(right, False, of_parts(has_pieces, has_first, False), Reach())
        if not has_second:
            return result
        return stacked([result, self._paired(right, True, of_parts(False, False, True), Reach())])

    def dissolve(
        self, by: str | list[str] | None = None, aggfunc: Any = "first", split_out: int = 1
    ) -> Any:
        """A row for each group, with the keys as columns, in `split_out` partitions.

        Each partition is united first, so a boundary can move by twice what one union allows.
        """
        frame, rules = self._data, self._rules[0]
        if by is None:
            frame = frame.assign(**{GROUP: 0})
        keys, model = (
            [GROUP] if by is None else [by] if isinstance(by, str) else by,
            frame._meta.geometry,
        )
        meta = partial_unions(frame._meta, keys, rules)
        parts = frame.map_partitions(lambda part: partial_unions(part, keys, rules), meta=meta)
        result = parts.shuffle(keys, npartitions=split_out).map_partitions(
            lambda part: whole_unions(part, keys, model, rules),
            meta=whole_unions(meta, keys, model, rules),
        )
        if others := [name for name in frame.columns if name not in (*keys, model.name)]:
            columns = frame[keys + others].groupby(keys, observed=True).agg(aggfunc)
            columns = columns.map_partitions(
                with_flat_columns, meta=with_flat_columns(columns._meta)
            )
            result = result.merge(columns, on=keys, how="left")
        return result.drop(columns=GROUP) if by is None else result

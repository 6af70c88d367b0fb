"""The accessor's methods that give an answer for each row."""

from collections.abc import Callable
from typing import Any, Self

import geopandas
import numpy as np
import pandas as pd
import shapely

import ratsphere

from .._crs import check_crs, warn_of_datums
from .._relations import holds
from .._rules import DEFAULT_RULES, RulesOfTwo, rules_of_each
from .._surface import distances_of


def without_crs(data: Any) -> Any:
    """The geometries of a table whose CRS has been looked at, so that no call looks again."""
    return geopandas.array.GeometryArray(np.asarray(data.geometry.values))


def predicate(name: str) -> Callable[..., Any]:
    def method(self: "Rows", other: Any, align: bool | None = None) -> Any:
        return self._holds(name, *self._paired(other, align))

    method.__doc__ = f"Whether the predicate {name!r} holds of each row and the other's."
    return method


class Rows:
    """Lengths are in metres and areas in square metres, on the ellipsoid of the CRS."""

    def __init__(self, data: Any, rules: RulesOfTwo = DEFAULT_RULES, workers: int = 1) -> None:
        if not isinstance(data, geopandas.GeoDataFrame | geopandas.GeoSeries):
            raise AttributeError("only a GeoDataFrame or a GeoSeries has `sphere`")
        self._data, self._both_rules, self._workers = data, rules_of_each(rules), workers
        self._rules = self._both_rules[0]

    def __call__(self, *, rules: RulesOfTwo = DEFAULT_RULES, workers: int = 1) -> Self:
        """The same with other rules or more threads: `frame.sphere(workers=-1).area`.

        Of `rules=(first, second)`, the first are this table's and the second the other input's.
        """
        return type(self)(self._data, rules, workers)

    @property
    def _series(self) -> Any:
        return self._data.geometry

    def _check_crs(self) -> None:
        """Each method does so once. pandas may keep an accessor while its table changes."""
        check_crs("the frame", self._data.crs)

    def _checked_shapes(self) -> Any:
        self._check_crs()
        return without_crs(self._data)

    @property
    def _options(self) -> dict[str, Any]:
        return {"rules": self._rules, "workers": self._workers}

    @property
    def _measuring(self) -> dict[str, Any]:
        """Without a CRS, the ellipsoid is that of WGS 84."""
        crs = self._data.crs
        return self._options | {"ellipsoid": "wgs84" if crs is None else crs.ellipsoid}

    @property
    def _options_of_two(self) -> dict[str, Any]:
        return self._options | {"rules": self._both_rules}

    @property
    def _measuring_of_two(self) -> dict[str, Any]:
        return self._measuring | self._options_of_two

    def _paired(self, other: Any, align: bool | None) -> tuple[Any, Any, Any]:
        """The geometries of both, and the index of the pairs."""
        self._check_crs()
        first = self._series
        if not isinstance(other, geopandas.GeoDataFrame | geopandas.GeoSeries):
            # An array of geopandas may have a datum, of which the call then warns.
            return first.values if hasattr(other, "crs") else without_crs(first), other, first.index
        second = other.geometry
        warn_of_datums(first, second)
        if align is not False and not first.index.equals(second.index):
            first, second = first.align(second)
        if len(first) != len(second):
            raise ValueError(f"there are {len(first)} rows, but the other has {len(second)}")
        return without_crs(first), without_crs(second), first.index

    def _holds(self, name: str, first: Any, second: Any, index: Any) -> Any:
        answers = holds(name, first, second, self._both_rules, self._workers)
        return pd.Series(answers & ~first.isna(), index)

    def _own(self, values: Any, name: str) -> Any:
        """A number for each row, or one for all."""
        if isinstance(values, pd.Series) and not values.index.equals(self._data.index):
            raise ValueError(f"the {name} have another index than the frame; align them first")
        if np.size(values) not in (1, len(self._data)):
            raise ValueError(f"there are {np.size(values)} {name} for {len(self._data)} rows")
        return values

    def _numbers(self, values: Any) -> Any:
        return pd.Series(np.where(self._series.isna(), np.nan, values), self._data.index)

    def _geometries(self, values: Any) -> Any:
        """A missing geometry stays missing."""
        values = np.where(self._series.isna(), None, values)
        return geopandas.GeoSeries(values, self._data.index, crs=self._data.crs)

    def _with_geometries(self, values: Any) -> Any:
        """A frame keeps its other columns."""
        series = self._geometries(values).rename(self._series.name)
        if isinstance(self._data, geopandas.GeoSeries):
            return series
        frame = self._data.copy()
        frame[series.name] = series.values
        return frame

    @property
    def area(self) -> Any:
        """In square metres."""
        return self._numbers(ratsphere.area(self._checked_shapes(), **self._measuring))

    @property
    def length(self) -> Any:
        """The metres of lines and rings."""
        return self._numbers(ratsphere.length(self._checked_shapes(), **self._measuring))

    @property
    def perimeter(self) -> Any:
        """The metres of rings."""
        return self._numbers(ratsphere.perimeter(self._checked_shapes(), **self._measuring))

    @property
    def boundary(self) -> Any:
        """As `ratsphere.boundary`."""
        return self._geometries(ratsphere.boundary(self._checked_shapes(), **self._options))

    def point_on_surface(self) -> Any:
        """As `ratsphere.point_on_surface`."""
        return self._geometries(ratsphere.point_on_surface(self._checked_shapes(), **self._options))

    representative_point = point_on_surface

    @property
    def centroid(self) -> Any:
        """The point over each centre of mass."""
        return self._geometries(ratsphere.centroid(self._checked_shapes(), **self._options))

    @property
    def convex_hull(self) -> Any:
        """As `ratsphere.convex_hull`."""
        return self._geometries(ratsphere.convex_hull(self._checked_shapes(), **self._options))

    intersects = predicate("intersects")
    contains = predicate("contains")
    contains_properly = predicate("contains_properly")
    within = predicate("within")
    covers = predicate("covers")
    covered_by = predicate("covered_by")
    crosses = predicate("crosses")
    overlaps = predicate("overlaps")
    touches = predicate("touches")
    geom_equals = predicate("equals")

    def disjoint(self, other: Any, align: bool | None = None) -> Any:
        """Whether both geometries are there, and have no point in common."""
        first, second, index = self._paired(other, align)
        return ~self._holds("intersects", first, second, index) & ~first.isna() & pd.notna(second)

    def distance(self, other: Any, align: bool | None = None) -> Any:
        """The least metres between each row and the other's."""
        first, second, index = self._paired(other, align)
        return pd.Series(ratsphere.distance(first, second, **self._measuring_of_two), index)

    def dwithin(self, other: Any, distance: Any, align: bool | None = None) -> Any:
        """Whether each row is within so many metres of the other's."""
        first, second, index = self._paired(other, align)
        distances = distances_of(distance, len(first))
        return pd.Series(
            ratsphere.dwithin(first, second, distances, **self._measuring_of_two), index
        )

    def shortest_line(self, other: Any, align: bool | None = None) -> Any:
        """The line between the nearest points of each row and the other's."""
        first, second, index = self._paired(other, align)
        ends = ratsphere.closest_points(first, second, **self._measuring_of_two)
        lines = shapely.shortest_line(*(np.asarray(own) for own in ends))
        return geopandas.GeoSeries(lines, index, crs=self._data.crs)

    def buffer(
        self,
        distance: Any,
        tolerance: float | None = None,
        *,
        cap_style: Any = "round",
        single_sided: bool = False,
    ) -> Any:
        """As `ratsphere.buffer`. Joins are round, and `tolerance` says how round."""
        distance, values = self._own(distance, "distances"), self._checked_shapes()
        options: dict[str, Any] = self._measuring | {
            "cap_style": cap_style,
            "single_sided": single_sided,
        }
        return self._geometries(ratsphere.buffer(values, distance, tolerance, **options))

    def segmentize(self, max_segment_length: Any) -> Any:
        """As `ratsphere.segmentize`."""
        lengths, values = self._own(max_segment_length, "lengths"), self._checked_shapes()
        return self._geometries(ratsphere.segmentize(values, lengths, **self._measuring))

    def line_interpolate_point(self, distance: Any, normalized: bool = False) -> Any:
        """As `ratsphere.line_interpolate_point`."""
        distance, values = self._own(distance, "distances"), self._checked_shapes()
        options: dict[str, Any] = self._measuring | {"normalized": normalized}
        return self._geometries(ratsphere.line_interpolate_point(values, distance, **options))

    def line_locate_point(
        self, other: Any, normalized: bool = False, align: bool | None = None
    ) -> Any:
        """As `ratsphere.line_locate_point`."""
        first, second, index = self._paired(other, align)
        options: dict[str, Any] = self._measuring_of_two | {"normalized": normalized}
        return pd.Series(ratsphere.line_locate_point(first, second, **options), index)

    interpolate, project = line_interpolate_point, line_locate_point

    def substring(self, start: Any, end: Any, normalized: bool = False) -> Any:
        """As `ratsphere.substring`."""
        ends, values = (self._own(start, "starts"), self._own(end, "ends")), self._checked_shapes()
        options: dict[str, Any] = self._measuring | {"normalized": normalized}
        return self._geometries(ratsphere.substring(values, *ends, **options))

    def azimuth(self, other: Any, align: bool | None = None) -> Any:
        """The degrees clockwise from north in which the way from each point to the other's starts."""
        first, second, index = self._paired(other, align)
        return pd.Series(ratsphere.azimuth(first, second, **self._measuring_of_two), index)

    def destination(self, azimuth: Any, distance: Any) -> Any:
        """As `ratsphere.destination`."""
        way = self._own(azimuth, "azimuths"), self._own(distance, "distances")
        values = self._checked_shapes()
        return self._geometries(ratsphere.destination(values, *way, **self._measuring))

    def simplify(self, tolerance: float, preserve_topology: bool = True) -> Any:
        """As `ratsphere.simplify`. Topology is always kept, between the rows too."""
        values = self._checked_shapes()
        return self._geometries(ratsphere.simplify(values, tolerance, **self._measuring))

    def repair(self) -> Any:
        """The same table with valid geometries."""
        return self._with_geometries(ratsphere.repair(self._checked_shapes(), **self._options))

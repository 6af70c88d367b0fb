"""The accessor's methods on whole tables."""

import math
from collections.abc import Sequence
from typing import Any

import geopandas
import numpy as np
import pandas as pd
import shapely

import ratsphere

from .._crs import warn_of_datums
from .._geometries import Geometries, degrees_of_points
from .._index import nearest_pairs
from .._jobs import warn
from .._results import written_like
from .._surface import distances_of
from ._boxes import clipped_by_box, is_box, pairs_of_boxes
from ._joins import joined, with_equal_attributes
from ._overlay import overlay, parts_of, with_resting_lines
from ._rows import Rows, without_crs
from ._visits import values_at


class Sphere(Rows):
    """geopandas' methods on the sphere, by their own names and arguments.

    Lengths are in metres and areas in square metres, on the ellipsoid of the CRS. The index, the
    dtypes and the CRS are kept. Invalid polygons are repaired on the way.
    """

    def _frames(self, other: Any) -> tuple[Any, Any]:
        if not all(isinstance(each, geopandas.GeoDataFrame) for each in (self._data, other)):
            raise TypeError("both tables must be GeoDataFrames")
        self._check_crs()
        warn_of_datums(self._series, other.geometry)
        return self._data, other

    def sjoin(
        self,
        df: Any,
        how: str = "inner",
        predicate: str | None = "intersects",
        lsuffix: str = "left",
        rsuffix: str = "right",
        distance: Any = None,
        on_attribute: str | Sequence[str] | None = None,
    ) -> Any:
        """The pairs of rows that meet a predicate, which may be "dwithin" with a `distance`.

        With `None`, they are the pairs whose `ratsphere.bounds` meet.
        """
        frames = self._frames(df)
        if predicate in ("intersects", None) and distance is not None:
            raise ValueError("only the predicate 'dwithin' takes a distance")
        a, b = map(without_crs, frames)
        if distance is not None:  # A table's only row does not stand for many.
            distance = distances_of(distance, len(a))
        if predicate is None:
            pairs = pairs_of_boxes(a, b, self._both_rules)
        else:
            pairs = ratsphere.query(a, b, predicate, distance, **self._measuring_of_two)
        if on_attribute is not None:
            names = [on_attribute] if isinstance(on_attribute, str) else list(on_attribute)
            pairs = with_equal_attributes(frames, pairs, names)
            frames = frames[0], df.drop(columns=names)
        return joined(frames, pairs, how, (lsuffix, rsuffix), {})

    def sjoin_nearest(
        self,
        right: Any,
        how: str = "inner",
        max_distance: float | None = None,
        lsuffix: str = "left",
        rsuffix: str = "right",
        distance_col: str | None = None,
        exclusive: bool = False,
    ) -> Any:
        """Each row with the nearest of the other table, or with all that are equally near."""
        frames, step = self._frames(right), -1 if how == "right" else 1
        a, b = [without_crs(frame) for frame in frames][::step]
        most = math.inf if max_distance is None else max_distance
        options: dict[str, Any] = self._measuring | {"rules": self._both_rules[::step]}
        source = Geometries("a", a, options["rules"][0])
        first, second, metres = nearest_pairs(
            source, b, (1, float(most)), bool(exclusive), **options
        )
        pairs = (second, first) if how == "right" else (first, second)
        extra = {} if distance_col is None else {distance_col: metres}
        return joined(frames, pairs, how, (lsuffix, rsuffix), extra)

    def overlay(
        self,
        right: Any,
        how: str = "intersection",
        keep_geom_type: bool | None = None,
        make_valid: bool = True,
    ) -> Any:
        """The "intersection", "union", "identity", "symmetric_difference" or "difference".

        Polygons are always repaired, and those that only touch have no piece.
        """
        keeps_type = keep_geom_type is not False
        return overlay(self._frames(right), how, parts_of(how), keeps_type, self._options_of_two)

    def clip(self, mask: Any, keep_geom_type: bool = False, sort: bool = False) -> Any:
        """The rows that reach into the mask, cut to it and in their order.

        A mask of four numbers is a box between meridians and parallels: west, south, east, north.
        """
        given, mask = self._beside(mask)
        if not hasattr(mask, "crs") and is_box(mask):
            parts = clipped_by_box(given, np.array(mask, float), self._options)
        else:
            parts = ratsphere.clip(given, mask, **self._options_of_two)
        parts = with_resting_lines(parts, np.asarray(given), self._rules)
        kept = ~shapely.is_empty(parts)
        if keep_geom_type:
            kept &= shapely.get_dimensions(parts) == shapely.get_dimensions(np.asarray(given))
        return self._with_geometries(parts)[kept]

    def dissolve(
        self,
        by: Any = None,
        aggfunc: Any = "first",
        as_index: bool = True,
        level: Any = None,
        sort: bool = True,
        observed: bool = False,
        dropna: bool = True,
        **kwargs: Any,
    ) -> Any:
        """A row for each group, with the union of its geometries and its other columns aggregated."""
        name, shapes = self._series.name, np.asarray(self._checked_shapes())
        if by is None and level is None:
            by = np.zeros(len(shapes), np.int64)
        grouping = {"by": by, "level": level, "sort": sort, "observed": observed, "dropna": dropna}
        table = pd.DataFrame(self._data)
        columns = table.drop(columns=name).groupby(**grouping).agg(aggfunc, **kwargs)
        columns.columns = columns.columns.to_flat_index()
        rows = table.assign(**{name: np.arange(len(shapes))}).groupby(**grouping)[name].agg(list)
        unions = [
            ratsphere.union_all(shapes[own], rules=self._rules, workers=self._workers)
            if isinstance(own, list) and pd.notna(shapes[own]).any()
            else None
            for own in rows
        ]
        series = geopandas.GeoSeries(unions, rows.index, crs=self._data.crs, name=name)
        frame = geopandas.GeoDataFrame(series.to_frame(name), geometry=name).join(columns)
        return frame if as_index else frame.reset_index()

    def _beside(self, other: Any) -> tuple[Any, Any]:
        """This table's geometries and another input, of whose datums at most one warning is given."""
        given = self._checked_shapes()
        if isinstance(other, geopandas.GeoDataFrame | geopandas.GeoSeries):
            warn_of_datums(self._series, other.geometry)
            return given, without_crs(other)
        # The call warns of two datums.
        return self._series.values if hasattr(other, "crs") else given, other

    def visits(self, zones: Any) -> Any:
        """A table with a row for each stretch of a line in a zone, as `ratsphere.visits` finds them.

        "line" and "zone" are their labels, and "start" and "end" the positions. If lines have Z or
        M, then "start_z", "end_z", "start_m" and "end_m" are their values there.
        """
        lines, others = self._beside(zones)
        rows, numbers, start, end = ratsphere.visits(lines, others, **self._measuring_of_two)
        is_table = isinstance(zones, pd.DataFrame | pd.Series)
        labels = {
            "line": self._data.index.to_flat_index()[rows],
            "zone": zones.index.to_flat_index()[numbers] if is_table else numbers,
        }
        positions = {"start": start, "end": end}
        return pd.DataFrame(labels | positions | values_at(np.asarray(lines), rows, positions))

    def _table_of(self, name: str, column: Any, geometries: Any) -> Any:
        series = geopandas.GeoSeries(geometries, crs=self._data.crs)
        return geopandas.GeoDataFrame({name: column}, geometry=series)

    def self_overlay(self) -> Any:
        """The pieces of `ratsphere.self_overlay`. "rows" lists the labels of those that hold each."""
        pieces, holders = ratsphere.self_overlay(self._checked_shapes(), **self._options)
        labels = self._data.index.to_flat_index().to_numpy(object)
        rows = pd.Series([labels[own].tolist() for own in holders], dtype=object)
        return self._table_of("rows", rows, pieces)

    def overlap_counts(self) -> Any:
        """A row for each "count" of `ratsphere.overlap_counts`."""
        geometries, counts = ratsphere.overlap_counts(self._checked_shapes(), **self._options)
        return self._table_of("count", counts, geometries)

    def coverage_clean(self, gap_width: float = 0) -> Any:
        """The same table with the geometries of `ratsphere.coverage_clean`."""
        shapes = self._checked_shapes()
        return self._with_geometries(ratsphere.coverage_clean(shapes, gap_width, **self._measuring))

    def voronoi_polygons(
        self, mask: Any = None, *, ellipsoid: Any = None, tolerance: float | None = None
    ) -> Any:
        """The same table with the cells of `ratsphere.voronoi_polygons`.

        Unless another `ellipsoid` is given, they are on that of the CRS, as `sjoin_nearest` is.
        """
        options = self._measuring_of_two | ({} if ellipsoid is None else {"ellipsoid": ellipsoid})
        cells = ratsphere.voronoi_polygons(*self._beside(mask), tolerance=tolerance, **options)
        return self._with_geometries(cells)

    def voronoi(
        self, clip: Any = None, *, ellipsoid: Any = "sphere", tolerance: float | None = None
    ) -> Any:
        """The same table with each point's cell, within `clip` if given. Equal points share one.

        Unlike the other methods, it measures on the sphere unless it is given an `ellipsoid`. So a
        border can be kilometres from where `sjoin_nearest` has it. With `ellipsoid=frame.crs.ellipsoid`
        they agree to the `tolerance`. A table with lines or polygons gets its `voronoi_polygons`.
        """
        shapes = self._checked_shapes()
        are_there = ~shapes.isna()
        if shapely.get_type_id(np.asarray(shapes[are_there])).any():
            return self.voronoi_polygons(clip, ellipsoid=ellipsoid, tolerance=tolerance)
        source = Geometries("the frame", shapes[are_there], self._rules)
        lat, lon = degrees_of_points("the frame", source.items)
        # Rows that differ in degrees can be one point, as at a pole.
        points = ratsphere.snap(lat=lat, lon=lon)
        vectors = points.to_floats() + 0.0
        _, firsts, numbers = np.unique(vectors, axis=0, return_index=True, return_inverse=True)
        if ellipsoid in ("sphere", None):
            diagram = ratsphere.SphericalVoronoi(points[firsts], workers=self._workers)
            regions = diagram.to_regions(clip, rules=self._both_rules[1])
            cells = written_like(source, regions)
        else:
            cells = ratsphere.voronoi_polygons(
                source.items[firsts],
                clip,
                ellipsoid=ellipsoid,
                tolerance=tolerance,
                **self._options_of_two,
            )
        if clip is None and (count := shapely.is_empty(cells).sum()):
            warn([f"{count} cells are under a centimetre wide, and are written empty"])
        if count := len(points) - len(firsts):
            repeats = f"{count} of {len(self._data)} rows repeat an earlier point"
            warn([f"{repeats} and get its whole cell too, so the areas overlap"])
        values = np.full(len(self._data), None, object)
        values[are_there] = cells[numbers.ravel()]
        return self._with_geometries(values)

    def area_interpolate(
        self,
        source: Any,
        extensive_variables: Sequence[str] = (),
        intensive_variables: Sequence[str] = (),
    ) -> Any:
        """This table with columns of another layer, weighted by the areas that their polygons share.

        An extensive column, such as a population, is split by each source's area. An intensive one,
        such as a density, is the mean over what is covered, or NaN. Missing values are left out.
        It needs SciPy.
        """
        target, source = self._frames(source)
        sources = without_crs(source)
        shares = ratsphere.overlaps(without_crs(target), sources, **self._options_of_two)
        areas = ratsphere.area(sources, rules=self._both_rules[1], workers=self._workers)
        frame = target.copy()
        for names, is_sum in (extensive_variables, True), (intensive_variables, False):
            for name in [names] if isinstance(names, str) else names:
                if name in frame:
                    raise ValueError(f"the frame has a column {name!r} already")
                values = source[name].to_numpy(float, na_value=np.nan)
                counts = ~np.isnan(values) & (areas > 0)
                with np.errstate(invalid="ignore", divide="ignore"):
                    sums = shares @ np.where(counts, values / areas if is_sum else values, 0)
                    frame[name] = sums if is_sum else sums / (shares @ counts.astype(float))
        return frame

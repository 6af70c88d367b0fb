"""One exact region."""

from typing import Any, NamedTuple, Self

from . import _native
from ._jobs import run
from ._output import NOTEBOOK_PICTURE
from ._pickling import Picklable
from ._rules import DEFAULT_RULES, Rules


class Attributes(NamedTuple):
    """For each region to write: its properties as names and JSON, and a place to mark."""

    properties: list[list[tuple[str, str]]]
    sites: list[tuple[float, float]]


class Region(Picklable):
    """A valid, closed part of the sphere with exact vertices, which never changes.

    It is the repair of a geometry in any form, or the union of an array of them. Operations on
    regions give regions, so a chain of them converts and repairs nothing in between. `==` compares
    the rings as they are stored. `shapely.geometry.shape(region)` gives it for a flat map.

    >>> bow_tie = Region("POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))")
    >>> bow_tie.__geo_interface__["type"], round(bow_tie.area, 6)
    ('MultiPolygon', 0.000609)
    """

    _region: _native.Region

    def __init__(self, geometries: object, *, rules: Rules = DEFAULT_RULES) -> None:
        from ._geometries import Geometries  # It needs this class in turn.

        source = Geometries("geometries", geometries, rules)

        def repaired(job: _native.Job) -> Any:
            shapes, native = source.native, rules._native
            only = _native.repair(job, shapes, native, "region")[0] if len(source) == 1 else None
            return only or _native.union_all(job, shapes, native, "region")

        self._region = run(repaired, size=source.size)

    @classmethod
    def _of(cls, native: _native.Region) -> Self:
        region = cls.__new__(cls)
        region._region = native
        return region

    @property
    def area(self) -> float:
        """In steradians, from 0 to 4 * pi."""
        return self._region.area()

    @property
    def is_empty(self) -> bool:
        """Whether it holds no point. Only then is it false, as in shapely."""
        return self._region.is_empty()

    def __bool__(self) -> bool:
        return not self.is_empty

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """A GeoJSON geometry, cut at the antimeridian and within 10 m of the arcs."""
        return geojson_of(self._region, DEFAULT_RULES)

    def __eq__(self, other: object) -> bool:
        return self._state() == other._state() if isinstance(other, Region) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._state())

    def __repr__(self) -> str:
        return f"<Region: {self._region.vertex_count()} vertices, {self.area:.6g} sr>"

    def _repr_png_(self) -> bytes:
        regions, bare, rules = [self._region], Attributes([], []), DEFAULT_RULES._native
        return run(
            lambda job: _native.write_regions(job, regions, bare, rules, "png", NOTEBOOK_PICTURE)
        )

    def _state(self) -> tuple[object, ...]:
        return (self._region.to_bytes(),)

    @classmethod
    def _from_state(cls, *state: Any) -> Self:
        return cls._of(_native.Region(*state))


def geojson_of(region: _native.Region, rules: Rules) -> dict[str, Any]:
    polygons = region.coordinates(rules._native)
    if len(polygons) == 1:
        return {"type": "Polygon", "coordinates": polygons[0]}
    return {"type": "MultiPolygon", "coordinates": polygons}

"""GeoJSON geometries from and to WKB, which is how the native module takes and gives them."""

import struct
from array import array
from collections.abc import Sequence
from typing import Any

TYPES = (
    "Point",
    "LineString",
    "Polygon",
    "MultiPoint",
    "MultiLineString",
    "MultiPolygon",
    "GeometryCollection",
)

# A multi-geometry's type is this much after that of its parts.
MULTI = 3


def counted(parts: Sequence[bytes]) -> bytes:
    return struct.pack("<I", len(parts)) + b"".join(parts)


def packed_path(path: Any) -> bytes:
    numbers = array("d", [number for x, y, *_ in path for number in (x, y)])
    return struct.pack(f"<I{len(numbers)}d", len(numbers) // 2, *numbers)


def packed(code: int, content: Any) -> bytes:
    if code == 1:
        body = packed_path([content if len(content) else [float("nan")] * 2])[4:]
    elif code == 2:
        body = packed_path(content)
    elif code == 3:
        body = counted([packed_path(ring) for ring in content])
    elif code < len(TYPES):
        body = counted([packed(code - MULTI, part) for part in content])
    else:
        body = counted([wkb_of(part) for part in content])
    return struct.pack("<BI", 1, code) + body


def wkb_of(geometry: Any) -> bytes:
    if geometry["type"] not in TYPES:
        raise ValueError(f"a {geometry['type']} is no geometry")
    code = TYPES.index(geometry["type"]) + 1
    return packed(code, geometry["geometries" if code == len(TYPES) else "coordinates"])


class Unpacker:
    """Reads the little-endian WKB that the native module writes."""

    def __init__(self, wkb: bytes) -> None:
        self.rest = memoryview(wkb)

    def take(self, size: int) -> memoryview:
        taken, self.rest = self.rest[:size], self.rest[size:]
        return taken

    def count(self) -> int:
        return int.from_bytes(self.take(4), "little")

    def path(self, count: int) -> list[tuple[Any, ...]]:
        return list(struct.iter_unpack("<2d", self.take(16 * count)))

    def geometry(self) -> dict[str, Any]:
        self.take(1)
        code = self.count()
        content: Any
        if code == 1:
            (position,) = self.path(1)
            content = position if position[0] == position[0] else ()
        elif code == 2:
            content = self.path(self.count())
        elif code == 3:
            content = [self.path(self.count()) for _ in range(self.count())]
        else:
            content = [self.geometry() for _ in range(self.count())]
            if code == len(TYPES):
                return {"type": TYPES[-1], "geometries": content}
            content = [part["coordinates"] for part in content]
        kind = "MultiPolygon" if code == 3 and not content else TYPES[code - 1]
        return {"type": kind, "coordinates": content}


def geojson_of(wkb: bytes) -> dict[str, Any]:
    return Unpacker(wkb).geometry()

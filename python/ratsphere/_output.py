"""What the writers share: choosing a format, framing a picture, and replacing a file."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple, TypeAlias

from ._arrays import bounded

FilePath: TypeAlias = str | os.PathLike[str]


class Picture(NamedTuple):
    center: tuple[float, float] | None = None
    zoom: float | None = None
    size: int | None = None


NOTEBOOK_PICTURE = Picture(size=480)


def format_of(path: FilePath, format: str | None, known: tuple[str, ...]) -> str:
    extension = Path(path).suffix.lower().removeprefix(".")
    chosen = format or {"json": "geojson"}.get(extension, extension)
    if chosen not in known:
        raise ValueError(f"the format, or else the extension, must be one of {known}: {chosen!r}")
    return chosen


def picture_of(
    format: str, lat: float | None, lon: float | None, zoom: float | None, size: int | None
) -> Picture:
    if (lat is None) != (lon is None):
        raise TypeError("give both center_lat and center_lon, or neither")
    center = None if lat is None or lon is None else (lat, lon)
    picture = Picture(center, zoom, None if size is None else bounded("size", size, 16, 16_000))
    if picture != Picture() and format not in ("svg", "png"):
        raise ValueError("a centre, zoom and size apply only to svg and png")
    return picture


def is_special(path: FilePath) -> bool:
    """Whether it is there but no ordinary file, such as a pipe, and so cannot be replaced."""
    target = Path(path).resolve()
    return target.exists() and not target.is_file()


@contextmanager
def replacement(path: FilePath) -> Iterator[Path]:
    """A temporary file that takes the path's place. A failure leaves the old file as it was."""
    target = Path(path).resolve()
    temporary = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        yield temporary
        if target.exists():
            temporary.chmod(target.stat().st_mode)
        temporary.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        temporary.unlink(missing_ok=True)


def replace_file(path: FilePath, content: bytes) -> None:
    if is_special(path):
        Path(path).write_bytes(content)
        return
    with replacement(path) as temporary:
        temporary.write_bytes(content)

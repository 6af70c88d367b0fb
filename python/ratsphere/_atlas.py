"""A layer and its index as one file, which is read in place."""

import gzip
import mmap
import os
import zlib
from collections.abc import Iterable, Mapping
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import Floats, Indices, bounded
from ._geometries import Geometries
from ._jobs import run
from ._operations import limbs_of
from ._output import FilePath, replace_file
from ._pickling import Picklable
from ._points import DEFAULT_PRECISION, Points
from ._rules import DEFAULT_RULES, Rules
from ._surface import distances_of

GZIP_MAGIC = b"\x1f\x8b"


def mapped(path: FilePath) -> mmap.mmap | bytes:
    with open(path, "rb") as file:
        if file.peek(2).startswith(GZIP_MAGIC):
            return gzip.decompress(file.read())
        # An empty file or a pipe cannot be mapped.
        if os.fstat(file.fileno()).st_size == 0:
            return file.read()
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)


def text_of(label: object) -> str:
    """A missing value is the empty text. NaN and pandas' `NA` and `NaT` are not equal to themselves."""
    if isinstance(label, bytes):
        return label.decode()
    is_same: object = label == label
    is_present = isinstance(is_same, np.ndarray) or is_same is True or is_same is np.True_
    return str(label) if is_present and label is not None else ""


def texts_of(labels: Iterable[object]) -> list[str]:
    if isinstance(labels, str | Mapping) or len(getattr(labels, "shape", [0])) != 1:
        raise TypeError("labels must have a text for each row, such as frame['name']")
    rows = labels.to_pylist() if hasattr(labels, "to_pylist") else labels
    return [label if type(label) is str else text_of(label) for label in rows]


class Atlas(Picklable):
    """Polygons, lines and points with their index, as bytes that are read in place.

    `Atlas(path)` maps a file that `Atlas.build` or `ratsphere atlas` has made, and reads only its
    header. It also takes such bytes. The same bytes serve Rust, JavaScript and microcontrollers.
    It never changes, and can be asked from many threads at once.

    Its questions take places as `ratsphere.locate` does, and metres are on the Earth's mean sphere.

    >>> halves = ["POLYGON ((0 0, 2 0, 0 2, 0 0))", "POLYGON ((2 2, 2 0, 0 2, 2 2))"]
    >>> Atlas.build(halves, ["south", "north"]).save("halves.atlas")
    >>> atlas = Atlas("halves.atlas")
    >>> rows, features = atlas.locate(lat=[1.5, 9, 0.5], lon=1)
    >>> rows, atlas.labels(features)
    (array([0, 2]), array(['north', 'south'], dtype=object))
    """

    def __init__(self, source: FilePath | bytes | bytearray | memoryview) -> None:
        if isinstance(source, bytes | bytearray | memoryview):
            self._open(np.frombuffer(bytes(source), np.uint8))
            return
        if not isinstance(source, str | os.PathLike):
            raise TypeError("Atlas takes a path or bytes; for geometries, use Atlas.build")
        path = os.fspath(source)
        try:
            self._open(np.frombuffer(mapped(path), np.uint8))
        except (ValueError, EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise ValueError(f"{path}: {error}") from None

    def _open(self, array: NDArray[np.uint8]) -> None:
        self._atlas = _native.Atlas(array)
        self._count, size, self._precision, self._most_shift = self._atlas.header()
        self._bytes = array[:size]

    @classmethod
    def build(
        cls,
        geometries: object,
        labels: Iterable[object] | None = None,
        *,
        label_name: str | None = None,
        precision: int = DEFAULT_PRECISION,
        rules: Rules = DEFAULT_RULES,
        workers: int = 1,
    ) -> Self:
        """Repairs the geometries together, so that shared borders stay shared, and indexes them.

        Each label is stored as its `str`, and a missing one as "". `label_name` heads their column
        in `ratsphere locate`; by default it is a Series' own name, or else "label". A lower
        `precision`, down to 4, takes fewer bytes and moves borders further: see `most_shift`.
        """
        source, bits = (
            Geometries("geometries", geometries, rules),
            bounded("precision", precision, 4, 31),
        )
        texts = None if labels is None else texts_of(labels)
        name = str(getattr(labels, "name", None) or "label") if label_name is None else label_name
        named = None if texts is None else (name, texts)
        atlas = cls.__new__(cls)
        atlas._open(
            run(
                lambda job: _native.build_atlas(job, source.native, rules._native, bits, named),
                workers,
                source.size,
            )
        )
        return atlas

    def save(self, path: FilePath) -> None:
        """Replaces a file only once the new one is whole, so programs that have mapped it go on."""
        is_packed = os.fspath(path).lower().endswith(".gz")
        replace_file(
            path, gzip.compress(self._bytes.data, mtime=0) if is_packed else self._bytes.data
        )

    def verify(self) -> None:
        """Reads all its bytes, and raises `ValueError` if their checksum is wrong."""
        self._atlas.verify()

    @property
    def precision(self) -> int:
        """That of the grid that its vertices are on."""
        return self._precision

    @property
    def most_shift(self) -> float:
        """How many metres a border, a line or a point can be from where it was given."""
        return self._most_shift

    @property
    def label_name(self) -> str | None:
        """What the labels are called, or `None` if there are none."""
        return self._atlas.label_name()

    def labels(self, features: ArrayLike | None = None) -> Any:
        """The labels of some features or of all, as an array of `str`. That of a single one is a `str`."""
        numbers = np.arange(len(self)) if features is None else np.asarray(features)
        if numbers.size and numbers.dtype.kind not in "iu":
            raise TypeError(f"features must be integers, not {numbers.dtype}")
        distinct, places = np.unique(numbers.ravel(), return_inverse=True)
        if distinct.size and not 0 <= distinct[0] <= distinct[-1] < len(self):
            raise IndexError(f"features must be from 0 to {len(self) - 1}")
        texts = np.array(self._atlas.labels(distinct.tolist()), object)
        return texts[places].reshape(numbers.shape)[()]

    def locate(
        self,
        points: Points | ArrayLike | None = None,
        *,
        lat: ArrayLike | None = None,
        lon: ArrayLike | None = None,
        workers: int = 1,
    ) -> tuple[Indices, Indices]:
        """The rows of the points and the features that hold them, inside or on a border, in order."""
        limbs = limbs_of(points, (lat, lon), DEFAULT_RULES, workers)
        return run(lambda job: self._atlas.locate(job, limbs), workers, len(limbs))

    def within(
        self,
        points: Points | ArrayLike | None = None,
        *,
        distance: ArrayLike,
        lat: ArrayLike | None = None,
        lon: ArrayLike | None = None,
        workers: int = 1,
    ) -> tuple[Indices, Indices]:
        """The rows of the points and the features within so many metres, lines and points too."""
        limbs = limbs_of(points, (lat, lon), DEFAULT_RULES, workers)
        metres = distances_of(distance, len(limbs))
        return run(lambda job: self._atlas.within(job, limbs, metres), workers, len(limbs))

    def is_near_border(
        self,
        points: Points | ArrayLike | None = None,
        *,
        distance: ArrayLike,
        lat: ArrayLike | None = None,
        lon: ArrayLike | None = None,
        workers: int = 1,
    ) -> NDArray[np.bool_]:
        """For each point, whether any border, line or point is within so many metres."""
        limbs = limbs_of(points, (lat, lon), DEFAULT_RULES, workers)
        metres = distances_of(distance, len(limbs))
        return run(lambda job: self._atlas.is_near_border(job, limbs, metres), workers, len(limbs))

    def nearest_border(
        self,
        points: Points | ArrayLike | None = None,
        *,
        lat: ArrayLike | None = None,
        lon: ArrayLike | None = None,
        workers: int = 1,
    ) -> tuple[Indices, Floats]:
        """For each point, a feature that has the nearest border, line or point, and the metres to that.

        It measures from inside a polygon too. If the atlas has no border, they are -1 and NaN.
        """
        limbs = limbs_of(points, (lat, lon), DEFAULT_RULES, workers)
        return run(lambda job: self._atlas.nearest_border(job, limbs), workers, len(limbs))

    def __len__(self) -> int:
        return self._count

    def __bytes__(self) -> bytes:
        return self._bytes.tobytes()

    def __repr__(self) -> str:
        return f"<Atlas: {len(self)} features in {self._bytes.size} bytes>"

    def _state(self) -> tuple[object, ...]:
        return (bytes(self),)

    @classmethod
    def _from_state(cls, *state: Any) -> Self:
        return cls(*state)

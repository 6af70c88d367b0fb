"""Arrays of exact points."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from numbers import Integral
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _native
from ._arrays import (
    Floats,
    Indices,
    as_array,
    contiguous,
    integers,
    read_only,
    refuse_rows,
    row_error,
)
from ._jobs import run
from ._pickling import Picklable, pack, unpack

DEFAULT_PRECISION = 31


def without_spare_limbs(limbs: Indices) -> Indices:
    """Drops the high limbs that only repeat the sign."""
    while limbs.shape[2] > 1 and (limbs[:, :, -1] == limbs[:, :, -2] >> 63).all():
        limbs = limbs[:, :, :-1]
    return contiguous(limbs)


def key_bits(keys: ArrayLike, is_signed: bool) -> NDArray[np.uint64]:
    """The 64 bits of each key. Floats are refused, since they have lost digits."""
    array = np.atleast_1d(as_array("keys", keys))
    if array.ndim != 1:
        raise row_error("keys", 0, f"the shape must be (n,), not {array.shape}")
    if array.dtype.kind not in "iu":
        is_integer = [isinstance(key, Integral) and not isinstance(key, bool) for key in array]
        refuse_rows("keys", ~np.array(is_integer, bool), "a key is an integer, and no float")
        array = np.array([int(key) for key in array], object)
    wanted = np.iinfo(np.int64) if is_signed else np.iinfo(np.uint64)
    if array.dtype != wanted.dtype:
        exact = array.astype(object)
        cause = f"it is no {wanted.dtype}; was it made with signed={not is_signed}?"
        refuse_rows("keys", (exact < wanted.min) | (exact > wanted.max), cause)
    return contiguous(array.astype(wanted.dtype, copy=False)).view(np.uint64)


class Points(Picklable):
    """An array of rational points exactly on the unit sphere, which never changes.

    `snap` makes them from any directions. This constructor takes points that are exact already:
    an (n, d) array of integer numerators, and n positive denominators. Indexing gives `Points`
    again, and `==` tells whether all points have the same values.

    >>> points = Points([[3, 4, 0], [0, 0, -2]], [5, 2])
    >>> points[0].to_fractions()
    array([[Fraction(3, 5), Fraction(4, 5), Fraction(0, 1)]], dtype=object)
    >>> points.lat
    array([  0., -90.])
    """

    # Of shape (points, dimension + 1, limbs); see limbs.rs.
    _limbs: Indices
    # The default of a triangulation of these points.
    _precision: int

    def __init__(self, numerators: ArrayLike, denominators: ArrayLike) -> None:
        above, below = integers("numerators", numerators), integers("denominators", denominators)
        if above.shape == (0,):
            above = above.reshape(0, 3)
        if above.ndim != 2 or above.shape[1] < 2 or below.shape != above.shape[:1]:
            raise ValueError(
                "numerators must have shape (n, d) with d >= 2, and denominators (n,), "
                f"not {above.shape} and {below.shape}"
            )
        rows = np.column_stack([above, below])
        if rows.dtype == object:
            limbs = _native.from_integers(rows.tolist(), above.shape[1])
        else:
            limbs = rows[:, :, np.newaxis]
        self._limbs, self._precision = read_only(contiguous(limbs)), DEFAULT_PRECISION
        self.to_floats()  # It checks the sphere's equation.

    @classmethod
    def _of(cls, limbs: Indices, precision: int) -> Self:
        points = cls.__new__(cls)
        points._limbs, points._precision = read_only(without_spare_limbs(limbs)), precision
        return points

    @classmethod
    def from_keys(cls, keys: ArrayLike, *, signed: bool = False, workers: int = 1) -> Self:
        """The exact points of what `ratsphere.keys` gave, with the same `signed`."""
        numbers, is_signed = key_bits(keys, bool(signed)), bool(signed)
        limbs = run(lambda job: _native.from_keys(job, numbers, is_signed), workers, len(numbers))
        return cls._of(limbs, DEFAULT_PRECISION)

    @property
    def dimension(self) -> int:
        """The number of coordinates of each point."""
        return int(self._limbs.shape[1]) - 1

    @cached_property
    def _integers(self) -> NDArray[Any]:
        if self._limbs.shape[2] == 1:
            return self._limbs[:, :, 0]
        words = np.array(_native.to_integers(self._limbs), dtype=object)
        return read_only(words.reshape(self._limbs.shape[:2]))

    @property
    def numerators(self) -> NDArray[Any]:
        """Shape (n, d): `int64` if all integers fit, and otherwise Python integers.

        They need not be in lowest terms. Their squares overflow `int64`, so compute with
        `astype(object)`.
        """
        return self._integers[:, :-1]

    @property
    def denominators(self) -> NDArray[Any]:
        """Shape (n,): positive, and of the same type as `numerators`."""
        return self._integers[:, -1]

    @cached_property
    def _degrees(self) -> Floats:
        degrees = run(lambda job: _native.to_degrees(job, self._limbs), size=self._limbs.size)
        return read_only(degrees.reshape(-1, 2))

    @property
    def lat(self) -> Floats:
        """Degrees north, to about 1e-13."""
        return self._degrees[:, 0]

    @property
    def lon(self) -> Floats:
        """Degrees east, to about 1e-13. A pole has 0."""
        return self._degrees[:, 1]

    def to_floats(self) -> Floats:
        """The coordinates, each correctly rounded. `np.asarray` gives the same."""
        floats = run(lambda job: _native.to_floats(job, self._limbs), size=self._limbs.size)
        return floats.reshape(-1, self.dimension)

    def to_fractions(self) -> NDArray[np.object_]:
        """The exact coordinates, as an (n, d) array of `Fraction`."""
        words = self._integers.astype(object)
        fractions: NDArray[np.object_] = np.frompyfunc(Fraction, 2, 1)(words[:, :-1], words[:, -1:])
        return fractions

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("exact points become floats only in a copy")
        return np.asarray(self.to_floats(), dtype)

    def __len__(self) -> int:
        return len(self._limbs)

    def __getitem__(self, rows: int | slice | ArrayLike) -> Self:
        if isinstance(rows, tuple) or rows is None:
            raise IndexError("points have one axis; for coordinates, use to_floats()")
        index: Any = rows
        return self._of(self._limbs[index].reshape(-1, *self._limbs.shape[1:]), self._precision)

    def __iter__(self) -> Iterator[Self]:
        return (self[row] for row in range(len(self)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Points):
            return NotImplemented
        if self._limbs.shape[:2] != other._limbs.shape[:2]:
            return False
        return np.array_equal(self._limbs, other._limbs) or np.array_equal(
            self._lowest_terms(), other._lowest_terms()
        )

    def _lowest_terms(self) -> Indices:
        return run(lambda job: _native.to_lowest_terms(job, self._limbs), size=self._limbs.size)

    def __repr__(self) -> str:
        return f"<Points: {len(self)} in {self.dimension} dimensions>"

    def _state(self) -> tuple[object, ...]:
        return pack(self._limbs), self._precision

    @classmethod
    def _from_state(cls, *state: Any) -> Self:
        limbs, precision = state
        return cls._of(unpack(limbs), precision)

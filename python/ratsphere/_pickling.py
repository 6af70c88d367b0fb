"""Pickles that later releases read.

A pickle calls `restore` with a class's public name, a version, and plain Python values. So this
module's name and that function's must never change, and nothing depends on how NumPy pickles.
"""

import importlib
from abc import ABC, abstractmethod
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

VERSION = 1

PackedArray: TypeAlias = tuple[str, tuple[int, ...], bytes]


def pack(array: NDArray[Any]) -> PackedArray:
    little_endian = array.dtype.newbyteorder("<")
    return little_endian.str, array.shape, array.astype(little_endian, copy=False).tobytes()


def unpack(packed: PackedArray) -> NDArray[Any]:
    dtype, shape, data = packed
    return np.frombuffer(data, dtype).reshape(shape).astype(np.dtype(dtype).newbyteorder("="))


def restore(name: str, version: int, *state: object) -> object:
    if version > VERSION:
        raise ValueError(f"this {name} was pickled in version {version}; upgrade ratsphere")
    return getattr(importlib.import_module("ratsphere"), name)._from_state(*state)


class Picklable(ABC):
    @abstractmethod
    def _state(self) -> tuple[object, ...]: ...

    @classmethod
    @abstractmethod
    def _from_state(cls, *state: Any) -> Self: ...

    def __reduce__(self) -> tuple[Any, ...]:
        public = next(base for base in type(self).__mro__ if Picklable in base.__bases__)
        return restore, (public.__name__, VERSION, *self._state())

"""Arrow arrays of WKB, in and out, with no Python object for a row."""

import importlib
import json
from typing import Any

import numpy as np
from numpy.typing import NDArray

Buffers = tuple[NDArray[np.int64], NDArray[np.uint8], NDArray[np.bool_]]


def pyarrow() -> Any:
    try:
        return importlib.import_module("pyarrow")
    except ImportError:
        raise ImportError("Arrow arrays need pyarrow: pip install pyarrow") from None


def wkb_array(source: Any) -> tuple[Any, Any] | None:
    """The source as one array of large binaries, and its GeoArrow CRS, if it is Arrow's binary."""
    is_pandas = hasattr(source, "iloc") or hasattr(source, "factorize")
    is_array = hasattr(source, "__arrow_c_array__")
    if is_pandas or not (is_array or hasattr(source, "__arrow_c_stream__")):
        return None
    try:
        arrow = pyarrow()
    except ImportError:
        if hasattr(source, "__array__"):
            return None
        raise
    if is_array:
        capsules = source.__arrow_c_array__()
        field = arrow.Field._import_from_c_capsule(capsules[0])
        chunks = arrow.chunked_array([arrow.array(source)])
    else:
        chunks = arrow.chunked_array(source)
        field = arrow.field("", chunks.type)
    kind, described = chunks.type, (field.metadata or {}).get(b"ARROW:extension:metadata")
    if isinstance(kind, arrow.BaseExtensionType):
        described = getattr(kind, "__arrow_ext_serialize__", bytes)()
        chunks = arrow.chunked_array([chunk.storage for chunk in chunks.chunks], kind.storage_type)
    if str(chunks.type) not in ("binary", "large_binary", "binary_view"):
        return None
    crs = json.loads(described or "{}").get("crs")
    return chunks.cast(arrow.large_binary()).combine_chunks(), crs


def buffers_of(array: Any) -> Buffers:
    """Offsets, bytes, and which rows are not null."""
    if len(array) == 0:
        return np.zeros(1, np.int64), np.zeros(0, np.uint8), np.zeros(0, bool)
    _, offsets, content = array.buffers()
    ends = np.frombuffer(offsets, np.int64)[array.offset : array.offset + len(array) + 1]
    wkb = np.frombuffer(content or b"", np.uint8)[ends[0] : ends[-1]]
    return ends - ends[0], wkb, array.is_valid().to_numpy(zero_copy_only=False)


def array_of(results: Buffers | list[bytes | None]) -> Any:
    arrow = pyarrow()
    if isinstance(results, list):
        return arrow.array(results, arrow.large_binary())
    offsets, wkb, are_valid = results
    buffers = map(arrow.py_buffer, (np.packbits(are_valid, bitorder="little"), offsets, wkb))
    return arrow.Array.from_buffers(arrow.large_binary(), len(are_valid), list(buffers))

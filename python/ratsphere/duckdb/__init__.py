"""Our functions in SQL, and spatial joins of DuckDB's relations. It needs duckdb and pyarrow."""

from ._functions import register
from ._join import sjoin

__all__ = ["register", "sjoin"]

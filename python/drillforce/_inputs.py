"""Tables and recordings, from what Python has to what the engine reads."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._files import Material, PathLike, paths_of
from ._options import Names, listed
from ._records import warn


class Frame(Protocol):
    """A DataFrame, or a dict of arrays."""

    def __getitem__(self, header: Any, /) -> Any: ...


def _word(cell: Any) -> str:
    if isinstance(cell, Material):
        return cell._inline
    text = str(cell)
    is_missing = cell is None or (not isinstance(cell, str) and text in ("nan", "<NA>", "NaT"))
    return "" if is_missing else text


def _named(frame: Frame) -> list[tuple[str, Any]]:
    """The columns, after the levels of an index that have names, as `groupby` and `set_index` leave them."""
    headers = list(frame) if isinstance(frame, Mapping) else getattr(frame, "columns", None)
    if headers is None:
        headers = getattr(getattr(frame, "dtype", None), "names", None)
    if headers is None:
        raise TypeError(f"a table is a path, a DataFrame or a dict of arrays, and not a {type(frame).__name__}")
    columns = [(str(header), frame[header]) for header in headers]
    labelled = [(header, cells.index) for header, cells in columns if hasattr(getattr(cells, "index", 0), "names")]
    if not labelled:
        return columns
    first, index = labelled[0]
    for header, other in labelled:
        if not other.equals(index):
            raise ValueError(f"columns `{first}` and `{header}` differ in their index; join them in a DataFrame first")
    levels = [name for name in index.names if name is not None and name not in headers]
    return [(str(name), index.get_level_values(name)) for name in levels] + columns


def _array(cells: Any) -> NDArray[Any]:
    if not np.ma.is_masked(cells):
        return np.asarray(cells)
    return np.where(cells.mask, np.nan if cells.dtype.kind in "fiu" else np.array(None), cells.data)


def columns_of(frame: Frame) -> "list[tuple[str, _native._Column]]":
    """A single value stands for every row."""
    arrays = [(header, _array(cells)) for header, cells in _named(frame)]
    rows = next((len(array) for _, array in arrays if array.ndim), 1)
    columns: list[tuple[str, _native._Column]] = []
    for header, array in arrays:
        if array.ndim > 1:
            raise ValueError(f"column `{header}` is repeated, or has more than one dimension; keep one, or flatten it")
        array = array if array.ndim else np.broadcast_to(array, rows)
        is_numeric = array.dtype.kind in "fiu"
        columns.append(
            (header, np.require(array, float, ["C", "A"]) if is_numeric else [_word(cell) for cell in array])
        )
    return columns


class Channels:
    """How to read the files of `signal`, or the recordings that a table's rows name.

    The options are the command's flags. `window` is in seconds, and `torque_files` has one file for each recording.
    """

    def __init__(
        self,
        *,
        rate: float | None = None,
        thrust: str | int | None = None,
        torque: str | int | None = None,
        thrust_scale: str | float | None = None,
        torque_scale: str | float | None = None,
        torque_files: PathLike | Iterable[PathLike] = (),
        window: tuple[float, float] | None = None,
    ) -> None:
        texts = {"thrust": thrust, "torque": torque, "thrust_scale": thrust_scale, "torque_scale": torque_scale}
        self._options: dict[str, Any] = {name: None if text is None else str(text) for name, text in texts.items()}
        self._options |= {"rate": rate, "torque_files": paths_of(torque_files), "window": window}


class Table:
    """A table with what the command's `--sheet`, `--column` and `--where` say of it.

    `channels` is for the recordings that its rows name. Without these, give a study the path, the DataFrame or the
    dict itself.
    """

    _inner: _native.Table

    def __init__(
        self,
        data: "TableLike",
        *,
        sheet: str | None = None,
        columns: Mapping[str, str] | None = None,
        where: Names = (),
        channels: Channels | None = None,
    ) -> None:
        meanings = list((columns or {}).items())
        of_recordings = channels._options if channels else None
        self._inner = table_of(data).with_options(sheet, meanings, listed(where), of_recordings)


TableLike = Table | PathLike | Frame


def table_of(data: TableLike) -> _native.Table:
    if isinstance(data, Table):
        return data._inner
    if isinstance(data, str | os.PathLike):
        return _native.Table.from_path(data)
    return _native.Table.from_columns(columns_of(data))


def rows_of(data: TableLike) -> _native.Table:
    """For a study that gives one result for each row, where a row that is passed over shifts the rest."""
    if isinstance(data, Table | str | os.PathLike):
        return table_of(data)
    columns = columns_of(data)
    table = _native.Table.from_columns(columns)
    gaps = [np.array(cells, dtype=object) == "" if isinstance(cells, list) else np.isnan(cells) for _, cells in columns]
    if gaps and (empty := np.flatnonzero(np.all(gaps, axis=0))).size:
        text = f"empty rows are left out, the first at position {empty[0]}, so the later results move up"
        warn([("rows_skipped", text)])
    return table


def samples_of(data: PathLike | Frame, channels: Channels) -> _native.Recording:
    if isinstance(data, str | os.PathLike):
        return _native.Recording.from_path(data, channels._options)
    for header, cells in _named(data):
        if np.asarray(cells).dtype.kind == "m":
            raise ValueError(f"column `{header}` holds durations; give them as numbers, as `.dt.total_seconds()` does")
    return _native.Recording.from_columns(columns_of(data), channels._options)


class Recording:
    """A dynamometer's file, or its channels as columns. The options are the command's flags; `window` is in seconds."""

    def __init__(
        self,
        data: PathLike | Frame,
        *,
        rate: float | None = None,
        thrust: str | int | None = None,
        torque: str | int | None = None,
        thrust_scale: str | float | None = None,
        torque_scale: str | float | None = None,
        torque_file: PathLike | Frame | None = None,
        window: tuple[float, float] | None = None,
    ) -> None:
        channels = Channels(
            rate=rate, thrust=thrust, torque=torque, thrust_scale=thrust_scale, torque_scale=torque_scale, window=window
        )
        self._inner = samples_of(data, channels)
        if torque_file is not None:
            self._inner = self._inner.with_torque_from(samples_of(torque_file, channels))


def evidence_of(data: TableLike | Recording) -> _native.Table | _native.Recording:
    return data._inner if isinstance(data, Recording) else table_of(data)

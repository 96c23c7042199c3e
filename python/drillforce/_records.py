"""JSON objects, columns and warnings, as Python has them."""

import csv
import io
import sys
import warnings
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _native

T = TypeVar("T")


class DrillforceWarning(UserWarning):
    """Something doubtful about an input or a result. Its `code` never changes, though its text may."""

    code: str = ""


class _Named(dict[str, T]):
    def __getattr__(self, name: str) -> T:
        if name in self:
            return self[name]
        raise AttributeError(f"there is no `{name}`; use one of: {', '.join(self)}")

    def __setattr__(self, name: str, value: T) -> None:
        self[name] = value

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]


class Record(_Named[Any]):
    """An object of the command's JSON: a dict whose keys are also attributes."""


class Columns(_Named[NDArray[Any]]):
    """Arrays by their CSV names, which are also attributes. `pandas.DataFrame` takes it as it is."""


def warn(coded_texts: Iterable[tuple[str, str]]) -> None:
    """Warns at the first line outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for code, text in coded_texts:
        warning = DrillforceWarning(text)
        warning.code = code
        warnings.warn(warning, stacklevel=level)


def from_csv(text: str) -> Columns:
    def array(header: str, cells: list[str]) -> NDArray[Any]:
        # A grade such as 1.4310 only looks like a number.
        if not header.endswith("material"):
            with suppress(ValueError):
                return np.array([float(cell or "nan") for cell in cells])
        return np.array(cells, dtype=object)

    return Columns({header: array(header, cells) for header, *cells in zip(*csv.reader(io.StringIO(text)))})


def from_rows(rows: "_native._Rows") -> Columns:
    """With a `reason` for each design, which is empty unless the design is impossible, and a warning for each."""
    given, rejections = rows
    columns = Columns(
        {name: np.array(cells, dtype=object) if isinstance(cells, list) else cells for name, cells in given}
    )
    if given:
        # Millions of empty reasons take no memory this way.
        reasons = np.broadcast_to(np.array("", dtype=object), len(given[0][1]))
        columns["reason"] = reasons.copy() if rejections else reasons
    for reason, places in rejections:
        columns["reason"][places] = reason
        designs = "1 design" if len(places) == 1 else f"{len(places):,} designs"
        warn([("design_impossible", f"{designs} from position {places[0]} on: {reason}, so the results are NaN")])
    return columns

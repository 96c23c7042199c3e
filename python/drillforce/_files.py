"""Materials and models, which studies take and give."""

import os
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, ClassVar, TypeVar

from . import _native

PathLike = str | os.PathLike[str]
Saved = TypeVar("Saved", bound="_Saved")


def paths_of(given: PathLike | Iterable[PathLike]) -> list[PathLike]:
    return [given] if isinstance(given, str | os.PathLike) else list(given)


class _Saved:
    _kind: ClassVar[Any]
    _inner: Any

    def __init__(self, source: Any) -> None:
        self._inner = source if isinstance(source, self._kind) else self._kind.from_path(source)

    @classmethod
    def from_path(cls: type[Saved], path: PathLike) -> Saved:  # noqa: PYI019 (Python 3.10 has no Self)
        return cls(cls._kind.from_path(path))

    @classmethod
    def from_toml(cls: type[Saved], text: str) -> Saved:  # noqa: PYI019
        return cls(cls._kind.from_toml(text))

    @property
    def name(self) -> str:
        return str(self._inner.name())

    def to_toml(self) -> str:
        """The text of its file."""
        return str(self._inner.to_toml())

    def save(self, path: PathLike) -> None:
        """Writes its file, whole or not at all."""
        _native.write(path, self.to_toml().encode())

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name}>"

    def __reduce__(self: Saved) -> tuple[Callable[[str], Saved], tuple[str]]:  # noqa: PYI019
        return self.from_toml, (self.to_toml(),)


class Material(_Saved):
    """A material: `Material("C45")` from the library, from a file, or from a calibration."""

    _kind = _native.Material

    def __init__(self, name: "PathLike | int | _native.Material") -> None:
        is_grade = isinstance(name, str | int) and not str(name).lower().endswith(".toml")
        super().__init__(_native.Material.from_library(str(name)) if is_grade else name)

    @staticmethod
    def library_entries() -> list[str]:
        """The names of the library's entries, each of which stands in for many grades."""
        return _native.Material.library_entries()

    @staticmethod
    def search_library(query: str) -> list[str]:
        """The names of the grades that are of a family, such as `stainless`, or hold a text, such as `CrMo`."""
        return _native.Material.search_library(query)

    def constant(self, name: str) -> float:
        """One constant of its law, such as `kc11`."""
        value: float | None = self._inner.constant(name)
        if value is None:
            raise ValueError(f"{self.name} has no constant `{name}`; to_toml() shows those that it has")
        return value

    @cached_property
    def _inline(self) -> str:
        return str(self._inner.to_inline_toml())


class Model(_Saved):
    """An empirical model, from a file or from `fit`."""

    _kind = _native.Model


def model_of(model: Model | PathLike) -> _native.Model:
    inner: _native.Model = (model if isinstance(model, Model) else Model(model))._inner
    return inner

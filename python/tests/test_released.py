"""Every public item of a release is still there, and takes the arguments that it took."""

import inspect
import json
from functools import reduce
from pathlib import Path

import pytest

import drillforce

LISTS = [json.loads(path.read_text()) for path in sorted((Path(__file__).parents[2] / "tests/released").glob("*.json"))]
ITEMS = [item for release in LISTS for item in release.get("python", {}).items()]
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def test_a_release_lists_its_items():
    assert len(ITEMS) > 50


@pytest.mark.parametrize(("name", "released"), ITEMS, ids=[name for name, _ in ITEMS])
def test_an_item_is_as_it_was_released(name, released):
    assert name.split(".")[0] in drillforce.__all__
    item = reduce(getattr, name.split("."), drillforce)
    if released is None:
        return
    now = [
        [own.name, own.kind.name, "" if own.default is own.empty else repr(own.default)]
        for own in inspect.signature(item).parameters.values()
    ]
    positional = [own for own in released if own[1] in POSITIONAL]
    assert now[: len(positional)] == positional
    assert all(own in now for own in released)
    assert all(default or kind.startswith("VAR") for _, kind, default in (own for own in now if own not in released))

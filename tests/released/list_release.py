"""Lists what a release offers, for the tests that hold later ones to it.

    python3 tests/released/list_release.py BINARY > tests/released/N.json

Run it in that release's checkout, with its binary, and with its Python package installed.
"""

import inspect
import json
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import urllib.request
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import drillforce

JOBBER = "configs/drills/jobber-10mm-c15.toml"
# The first release's commands come before these, and the test runs each once for all releases.
COMMANDS = [
    "init new.toml --preset carbide",
    "materials stainless --search",
    "validate",
    "run configs/drills/pecked.toml",
    "run configs/drills/tilted.toml",
    "run configs/drills/machine.toml",
    "run tests/formats/1-hole/job.toml --set material=tests/formats/1-hole/packed.toml",
    "run tests/formats/1-mesh/job.toml",
    f"calibrate {JOBBER} configs/simulated/simulated-cuts.csv",
    f"calibrate {JOBBER} --signal configs/simulated/simulated-deep-hole.csv --set depth=60 --growth always",
    f"sweep {JOBBER} --vary overhang=90,100 --table body.csv",
    f"sweep {JOBBER} --vary feed=0.1,0.2 --shard 1/2 --table shard.csv --resume",
    "import configs/libraries/example-fusion.json",
    "import tests/formats/1-mesh/drill.ply",
    f"export {JOBBER}",
    "predict m.toml configs/measurements/c15-novi-sad.csv --out predict --plot-format svg",
    "schema",
]
ROUTES = ["/", "/page.js", "/solid.js", "/page.css", "/report.css", "/api/version"]
EDITS = {
    "/api/simulate": {
        "numbers": {"cutting.feed": 0.1},
        "texts": {"cycle.type": "plain"},
        "material": "C45",
        "pin": True,
    },
    "/api/solid": {},
    "/api/still": {"against": 1},
}


def paths(value: Any, above: str = "") -> Iterator[str]:
    """A key that holds a space is a user's text or a reason, and no name."""
    if isinstance(value, list):
        for item in value:
            yield from paths(item, above)
    elif isinstance(value, dict):
        for key, inner in value.items():
            if not re.search(r"[ /]", key):
                yield from list(paths(inner, f"{above}{key}/")) or [above + key]


def joined(words: Iterator[str] | list[str]) -> str:
    return " ".join(dict.fromkeys(words))


def routes(binary: str, folder: str) -> dict[str, Any]:
    arguments = [binary, "serve", JOBBER, "--port", "0", "--json"]
    with subprocess.Popen(arguments, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        assert server.stdout
        url = json.loads(server.stdout.readline())["url"].rstrip("/")
        found = {}
        try:
            for route, body in [*((route, "") for route in ROUTES), *((r, json.dumps(e)) for r, e in EDITS.items())]:
                request = urllib.request.Request(
                    url + route, body.encode() or None, {"Content-Type": "application/json"}
                )
                answer = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request).read()
                found[route] = {"body": body, "keys": joined(paths(json.loads(answer))) if "/api/" in route else ""}
        finally:
            server.terminate()
    return found


def parameters(item: Any) -> list[list[str]] | None:
    """The name, the kind and the default of each, or None for an attribute."""
    if not (inspect.isfunction(item) or inspect.ismethod(item)):
        return None
    found = inspect.signature(item).parameters.values()
    return [[own.name, own.kind.name, "" if own.default is own.empty else repr(own.default)] for own in found]


def python_items() -> dict[str, Any]:
    items = {}
    for name in drillforce.__all__:
        item = getattr(drillforce, name)
        items[name] = parameters(item)
        classes = [own for own in getattr(item, "__mro__", []) if own.__module__.startswith("drillforce")]
        # Results are made by the studies alone.
        is_made_by_users = classes and not issubclass(item, drillforce.Result | drillforce.Plot)
        for member in [member for own in classes for member in vars(own)]:
            if not member.startswith("_") or (member == "__init__" and is_made_by_users):
                items[f"{name}.{member}"] = parameters(getattr(item, member))
    return items


def release(binary: str, folder: str) -> dict[str, Any]:
    def run(arguments: str) -> str:
        command = [binary, *shlex.split(arguments)]
        return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout

    for part in ["configs", "tests/formats"]:
        shutil.copytree(part, Path(folder, part))
    names = re.findall(r"^  (\w+)  ", run("--help").split("Options:")[0], re.MULTILINE)
    helps = {name: run(f"{name} --help") for name in names if name != "help"}
    flags = {name: joined(re.findall(r"^ +(?:-\w, )?(--[\w-]+)", text, re.MULTILINE)) for name, text in helps.items()}
    commands = [*json.loads(Path("tests/released/1.json").read_text())["keys"], *COMMANDS]
    keys = {command: joined(paths(json.loads(run(f"{command} --json")))) for command in commands}
    tables = [
        path for pattern in ["*.csv", "run/*.csv", "predict/*.csv"] for path in sorted(Path(folder).glob(pattern))
    ]
    columns = {
        path.relative_to(folder).as_posix(): next(row for row in path.read_text().splitlines() if row[:1] != "#")
        for path in tables
    }
    return {
        "flags": flags,
        "keys": keys,
        "columns": columns,
        "routes": routes(binary, folder),
        "python": python_items(),
    }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        parts = release(str(Path(sys.argv[1]).resolve()), scratch)
    lines = {
        part: ",\n".join(f"  {json.dumps(name)}: {json.dumps(entry)}" for name, entry in entries.items())
        for part, entries in parts.items()
    }
    print("{\n" + ",\n".join(f' "{part}": {{\n{text}\n }}' for part, text in lines.items()) + "\n}")

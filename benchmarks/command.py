"""How long `fronthaul schedule examples/star.json` takes, beside importing the libraries that it needs."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.report import Table, duration

_IMPORTS = ("-c", "import numba, pydantic, typer")
_SCHEDULE = ("-m", "fronthaul", "schedule", str(Path(__file__).parents[1] / "examples/star.json"))


def _timed(words: tuple[str, ...], cache: str) -> float:
    began = time.perf_counter()
    subprocess.run(
        [sys.executable, *words], env=os.environ | {"FRONTHAUL_CACHE_DIR": cache}, check=True, capture_output=True
    )
    return (time.perf_counter() - began) * 1000


def run() -> Iterator[Table]:
    times: dict[str, list[float]] = {
        "importing numba, pydantic and typer": [],
        "the very first run": [],
        "any later run": [],
    }
    imports, first, later = times.values()
    for _ in range(3):
        with tempfile.TemporaryDirectory() as cache:
            first.append(_timed(_SCHEDULE, cache))
            for _ in range(5):
                imports.append(_timed(_IMPORTS, cache))
                later.append(_timed(_SCHEDULE, cache))
    table = Table("The command line", ["command", "median", "÷ the imports"])
    for name, own in times.items():
        table.add(name, duration(median(own)), f"{median(own) / median(imports):.1f}")
    yield table

"""The examples of Swagger UI and the planner page."""

import json
from pathlib import Path
from typing import Any

# A wheel carries a copy of the repository's examples/ beside this file.
_INSTALLED, _REPOSITORY = Path(__file__).with_name("example_files"), Path(__file__).parents[3] / "examples"


def _examples(summaries: dict[str, str]) -> dict[str, Any]:
    folder = _INSTALLED if _INSTALLED.is_dir() else _REPOSITORY
    return {
        name: {"summary": summary, "value": json.loads((folder / f"{name}.json").read_bytes())}
        for name, summary in summaries.items()
    }


SCHEDULE = _examples(
    {
        "star": "Three antennas behind one switch",
        "oran-tree": "A 100 Gb/s aggregation tree of O-RAN cells",
        "ring": "A metro ring with three BBU sites",
        "admission": "A newcomer joins two antennas on air",
    }
)
SOLVE = _examples({"link": "Eight messages at load 0.8"})
VERIFY = _examples({"pinned": "Two antennas with their offsets"})
EXPORT = _examples({"star.response": "The schedule of the star"})
EXPORT_NODE = "switch"

"""The examples of Swagger UI and the planner page."""

import json
from pathlib import Path
from typing import Any

# A wheel carries a copy of the repository's examples/ beside this file.
_INSTALLED, _REPOSITORY = Path(__file__).with_name("example_files"), Path(__file__).parents[3] / "examples"


_FOLDER = _INSTALLED if _INSTALLED.is_dir() else _REPOSITORY


def _examples(summaries: dict[str, str]) -> dict[str, Any]:
    return {
        name: {"summary": summary, "value": json.loads((_FOLDER / f"{name}.json").read_bytes())}
        for name, summary in summaries.items()
    }


SCHEDULE = _examples(
    {
        "star": "Three antennas behind one switch",
        "oran-site": "An O-RAN site of six radios",
        "access": "Slow radio links into a fast trunk",
        "streams": "One-way streams with windows and deadlines",
        "tree": "A 100 Gb/s aggregation tree",
        "ring": "A metro ring with three BBU sites",
        "admission": "A newcomer joins two antennas on air",
    }
)
SOLVE = _examples({"link": "Eight messages at load 0.8"})
VERIFY = _examples({"pinned": "Two antennas with their offsets"})
EXPORT = _examples({"star.response": "The schedule of the star"})
IMPORT = {"csv": {"summary": "A row for each link", "value": (_FOLDER / "site.csv").read_text()}}
_STAR = EXPORT["star.response"]["value"]
_BEFORE = {"status": "scheduled", "period_ns": _STAR["period_ns"], "antennas": [], "gates": []}
CHANGEOVER = {
    "star": {"summary": "The star goes on air", "value": {"before": _BEFORE, "after": _STAR, "switch_over_ns": 10**15}}
}

"""The ring scenarios of TSNBench (EikeSG/TSNBenchScenarios) as /schedule requests."""

import json
from collections.abc import Iterator
from pathlib import Path

from fronthaul.document import Document


def scenarios(folder: Path) -> Iterator[Document]:
    """Links are 1 Gb/s, and a switch cuts through once it has a header and has processed it."""
    topology = json.loads(next(folder.glob("*.top")).read_text())
    network = {
        "links": [
            {"source": each["source"], "target": each["target"], "delay_ns": each["propagation_delay_ns"]}
            for each in topology["links"]
        ],
        "nodes": [
            {"id": each["id"], "latency_ns": each["processing_delay_ns"] + 8 * each["fwd_header_b"]}
            for each in topology["nodes"]
            if each["is_switch"]
        ],
    }
    for path in sorted(folder.glob("*.pat")):
        streams = [
            {
                "id": name,
                "source": each["sources"][0],
                "target": each["destinations"][0],
                "period_ns": each["cycle_time_ns"],
                "message": {"duration_ns": 8 * (each["frame_size_b"] + 20)},
                "max_latency_ns": each["max_latency_ns"],
            }
            for name, each in json.loads(path.read_text()).items()
        ]
        yield network | {"streams": streams}

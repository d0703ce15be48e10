"""A minimal controller: schedule a network, add an antenna while the others stay on air, and export.

python examples/controller.py [URL]
"""

import json
import os
import sys
from pathlib import Path
from typing import Any

import httpx


def post(client: httpx.Client, path: str, body: Any, **query: str) -> httpx.Response:
    answer = client.post(path, json=body, params=query)
    if answer.is_error:
        problem = answer.json()
        remedies = "".join(f"\n  remedy: {each['detail']}" for each in problem.get("remedies", []))
        sys.exit(f"{problem['code']}: {problem['detail']}{remedies}")
    return answer


def main(url: str) -> None:
    token = os.environ.get("FRONTHAUL_API_TOKEN")
    request = json.loads(Path(__file__).with_name("star.json").read_text())
    with httpx.Client(
        base_url=url, headers={"Authorization": f"Bearer {token}"} if token else {}, timeout=90
    ) as client:
        schedule = post(client, "/schedule", request).json()
        print("on air:", {each["id"]: each["offset_ns"] for each in schedule["antennas"]})

        # The service stores nothing. The controller sends its state back as pins.
        for antenna, placed in zip(request["antennas"], schedule["antennas"], strict=True):
            antenna |= {"offset_ns": placed["offset_ns"], "buffer_ns": placed["buffer_ns"]}
        small_cell = {"frames": 60, "frame_bytes": 1458}
        request["links"].append(
            {"source": "ru-4", "target": "switch", "length_km": 2, "rate_gbps": 25, "target_port": "swp5"}
        )
        request["antennas"].append({"id": "ru-4", "bbu": "du", "processing_ns": 430_000, "message": small_cell})
        schedule = post(client, "/schedule", request).json()
        print("with ru-4:", {each["id"]: each["offset_ns"] for each in schedule["antennas"]})

        print(post(client, "/export/yang-json", schedule, node="switch").text)


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "http://127.0.0.1:8000")

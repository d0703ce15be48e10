"""Read a request or a response that may be JSON or YAML."""

import re
from typing import Any

from fronthaul.intake.text import decode, read_json

_YAML_START = re.compile(r"\s*(#|---|- |%YAML|[\w\"'][^\n]{0,200}?:(\s|$))")


def read_document(data: bytes, label: str = "") -> Any:
    """`label` is a file's suffix or a content type. Unless that says YAML, only what starts as YAML does is."""
    start = "{" if data.startswith(b'{"') else decode(data)[:4096]
    if start.strip() and (
        label.lower().endswith(("yaml", "yml")) or (label.lower() != ".json" and _YAML_START.match(start))
    ):
        from fronthaul.intake.yaml_text import read_yaml  # most requests do without its library

        return read_yaml(data)
    return read_json(data)

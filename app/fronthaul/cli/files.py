"""Read the file that a command is given."""

import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from fronthaul.errors import MalformedError
from fronthaul.intake.text import decode, read_json
from fronthaul.intake.yaml_text import read_yaml
from fronthaul.settings import Limits


def read_document(file: str, *, bounded: bool) -> Any:
    """The suffix tells JSON from YAML. Without one that does, JSON is what starts with a bracket."""
    limits = Limits()
    try:
        with nullcontext(sys.stdin.buffer) if file == "-" else Path(file).open("rb") as stream:
            data = stream.read(limits.max_body_bytes + 1 if bounded else -1)
    except OSError as error:
        raise MalformedError(f"cannot read {file}: {error.strerror}") from None
    if bounded:
        limits.enforce("max_body_bytes", len(data), "bytes in the file so far")
    suffix, first = Path(file).suffix.lower(), decode(data).lstrip()[:1]
    is_json = not first or suffix == ".json" or (suffix not in (".yaml", ".yml") and first in "{[")
    return read_json(data) if is_json else read_yaml(data)

"""Read the files that a command is given."""

import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from fronthaul.errors import MalformedError
from fronthaul.intake.documents import read_document
from fronthaul.settings import Limits


def read_file(file: str, *, bounded: bool) -> bytes:
    limits = Limits()
    try:
        with nullcontext(sys.stdin.buffer) if file == "-" else Path(file).open("rb") as stream:
            data = stream.read(limits.max_body_bytes + 1 if bounded else -1)
    except OSError as error:
        raise MalformedError(f"cannot read {file}: {error.strerror}") from None
    if bounded:
        limits.enforce("max_body_bytes", len(data), "bytes in the file so far")
    return data


def load(file: str, *, bounded: bool) -> Any:
    return read_document(read_file(file, bounded=bounded), Path(file).suffix)

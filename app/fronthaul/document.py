"""A JSON object as plain data."""

from typing import Any

Document = dict[str, Any]

"""Read YAML, for the command line, with the same values that JSON would give."""

import re
from typing import Any, ClassVar

import yaml

from fronthaul.errors import MalformedError
from fronthaul.intake.text import decode

_MOST_VALUES = 5_000_000  # aliases can make a short file stand for a huge document


class _Loader(yaml.SafeLoader):
    """YAML 1.2 scalars. Under PyYAML's 1.1 rules `1e6` is text, `no` is false and `010` is eight."""

    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {}  # type: ignore[misc]

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        node = super().compose_mapping_node(anchor)
        seen = set()
        for key, _ in node.value:
            if not isinstance(key, yaml.ScalarNode):
                raise MalformedError(f"the key at line {key.start_mark.line + 1} is not a name")
            if key.value in seen:
                raise MalformedError(f"the key {key.value!r} is given twice, again at line {key.start_mark.line + 1}")
            seen.add(key.value)
            if key.value != "<<":
                key.tag = "tag:yaml.org,2002:str"
        return node


for _kind, _pattern in {
    "null": r"~|null|Null|NULL|",
    "bool": r"true|True|TRUE|false|False|FALSE",
    "int": r"[-+]?(0|[1-9][0-9]*(_[0-9]{3})*)",  # with a leading zero it stays text, as an id would
    "float": r"[-+]?(\.[0-9]+|(0|[1-9][0-9]*)(\.[0-9]*)?)([eE][-+]?[0-9]+)?",
    "merge": r"<<",
}.items():
    _Loader.add_implicit_resolver(f"tag:yaml.org,2002:{_kind}", re.compile(f"^(?:{_pattern})$"), None)


def read_yaml(data: bytes) -> Any:
    try:
        document = yaml.load(decode(data), _Loader)  # noqa: S506 - a SafeLoader
    except (yaml.YAMLError, ValueError, KeyError, AttributeError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        where = f" at line {mark.line + 1}, column {mark.column + 1}" if mark else ""
        raise MalformedError(f"not YAML: {getattr(error, 'problem', error)}{where}") from None
    _check_values(document)
    return document


def _check_values(document: Any) -> None:
    values = [document]
    for value in values:
        if isinstance(value, dict | list):
            values.extend(value.values() if isinstance(value, dict) else value)
        elif not isinstance(value, str | int | float | None):
            raise MalformedError(f"a YAML tag makes a {type(value).__name__}, which JSON has no value for")
        if len(values) > _MOST_VALUES:
            raise MalformedError("the YAML aliases expand without bound")

"""Read YAML, with the same values that JSON would give."""

import re
from typing import Any, ClassVar

import yaml
from yaml.composer import Composer

from fronthaul.errors import MalformedError
from fronthaul.intake.text import decode

_MOST_VALUES = 2_000_000  # aliases can make a short file stand for a huge document
_Base: Any = getattr(yaml, "CSafeLoader", yaml.SafeLoader)  # libyaml, where it is there, is five times as fast


class _Loader(_Base, Composer):  # type: ignore[misc]
    """YAML 1.2 scalars. Under PyYAML's 1.1 rules `1e6` is text, `no` is false and `010` is eight."""

    get_single_node = Composer.get_single_node  # libyaml's own overflows the stack on deep nesting

    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {}

    def __init__(self, text: str) -> None:
        _Base.__init__(self, text)
        self.anchors, self._values, self._sizes = {}, 0, dict[int, int]()

    def compose_node(self, parent: Any, index: Any) -> Any:
        is_alias, before = self.check_event(yaml.AliasEvent), self._values
        node = Composer.compose_node(self, parent, index)
        self._values += self._sizes.get(id(node), _MOST_VALUES) if is_alias else 1
        self._sizes.setdefault(id(node), self._values - before)
        if self._values > _MOST_VALUES:
            raise MalformedError(f"the YAML has over {_MOST_VALUES} values, once its aliases are expanded")
        return node

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        node = Composer.compose_mapping_node(self, anchor)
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
        document = yaml.load(decode(data), _Loader)  # noqa: S506 - a safe loader
    except (yaml.YAMLError, ValueError, KeyError, AttributeError, TypeError, IndexError, RecursionError) as error:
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

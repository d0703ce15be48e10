"""A request's own `links` and `nodes`, laid over those of a topology file."""

from typing import Any

from fronthaul.document import Document
from fronthaul.importers.draft import name
from fronthaul.importers.settle import turned


def overlay(request: Any, topology: Document) -> Any:
    """What cannot be made out is passed on as it is, for validation to report."""
    if not isinstance(request, dict) or not all(isinstance(request.get(key) or [], list) for key in ("links", "nodes")):
        return request
    given = {(link["source"], link["target"]): link for link in topology["links"]}
    links, nodes = _Entries(given), _Entries({node["id"]: node for node in topology["nodes"]})
    for own in request.get("links") or []:
        ends = (name(own.get("source")), name(own.get("target"))) if isinstance(own, dict) else (None, None)
        if ends not in given and ends[::-1] in given:
            if ends[::-1] not in links.changed:  # otherwise the request describes each direction by itself
                links.entries.pop(ends[::-1], None)
            links.entries.setdefault(ends, turned(given[ends[::-1]]))
        elif ends in given:
            links.entries.setdefault(ends, given[ends])
        links.lay(ends, own)
    for own in request.get("nodes") or []:
        nodes.lay(name(own.get("id")) if isinstance(own, dict) else None, own)
    return request | {"links": links.all(), "nodes": nodes.all()}


class _Entries:
    def __init__(self, entries: dict[Any, Document]) -> None:
        self.entries, self.changed, self.added = dict(entries), set[Any](), list[Any]()

    def lay(self, key: Any, own: Any) -> None:
        if key not in self.entries or key in self.changed:
            self.added.append(own)
            return
        own = {field: value for field, value in own.items() if value is not None}
        replaced = ("delay_ns", "length_km") if own.keys() & {"delay_ns", "length_km"} else ()
        entry = {field: value for field, value in self.entries[key].items() if field not in replaced}
        if isinstance(own.get("gates"), dict):
            own["gates"] = entry.get("gates", {}) | own["gates"]
        self.entries[key] = entry | own
        self.changed.add(key)

    def all(self) -> list[Any]:
        return [*self.entries.values(), *self.added]

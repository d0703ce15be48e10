"""Node-link JSON, GraphML and GML: nodes and edges that carry attributes."""

import io
import math
import re
from collections.abc import Iterable
from typing import Any
from xml.etree import ElementTree as ET

import networkx as nx
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from fronthaul.contract.topology import Node
from fronthaul.document import Document
from fronthaul.errors import MalformedError
from fronthaul.importers.columns import NAMES, QUANTITIES, STATES, WITHOUT_UNIT, plain
from fronthaul.importers.draft import Draft, is_down, name, number
from fronthaul.network.topology import FIBRE_NS_PER_KM
from fronthaul.settings import Limits

_EARTH_KM, _DEEPEST = 6371.0, 64
_KNOWN = QUANTITIES | {"dist": ("length_km", 1), "linkspeedraw": ("rate_gbps", 1e-9)}  # TopoHub's and the Zoo's
_GRAPHML = "{http://graphml.graphdrawing.org/xmlns}"
_LIBRARY_ERRORS = (nx.NetworkXError, AttributeError, IndexError, KeyError, TypeError, ValueError, RecursionError)


def read_node_link(document: Any, limits: Limits) -> Draft:
    graph = document if isinstance(document, dict) else {}
    nodes, edges = graph.get("nodes", []), graph.get("edges", graph.get("links"))
    if not isinstance(nodes, list) or not isinstance(edges, list):
        raise MalformedError("expected an object with the lists nodes, and edges or links")
    _enforce(limits, len(nodes), len(edges))
    if not all(isinstance(each, dict) for each in nodes + edges):
        raise MalformedError("every node and every edge must be an object")
    draft = Draft("either" if "directed" not in graph else "one_way" if graph["directed"] else "duplex")
    return _fill(
        draft,
        ((each.get("id", at), each) for at, each in enumerate(nodes)),
        ((each.get("source"), each.get("target"), each) for each in edges),
    )


def read_graphml(text: str, limits: Limits) -> Draft:
    """Undirected, networkx may turn an edge round, and its two port names with it. So all are read as directed."""
    _enforce(limits, text.count("<node"), text.count("<edge"))
    root = _parse_xml(re.sub(r"^\s*<\?xml[^>]*>", "", text))
    graphs = root.findall(f"{_GRAPHML}graph")
    if not graphs:
        raise MalformedError("the file has no GraphML graph")
    draft = Draft("one_way" if graphs[0].get("edgedefault") == "directed" else "duplex")
    for _ in graphs[1:] + graphs[0].findall(f".//{_GRAPHML}graph"):
        draft.drop("a further graph", "is not read")
    for element in list(root.iter()):
        element[:] = [
            each
            for each in element
            if each.tag != f"{_GRAPHML}port" and (each.tag != f"{_GRAPHML}graph" or each is graphs[0])
        ]
        element.attrib.pop("directed", None)
        element.attrib.pop("yfiles.foldertype", None)
        if element.tag == f"{_GRAPHML}key":
            element.attrib |= {"attr.type": "string", "attr.name": element.get("attr.name") or element.get("id", "")}
    graphs[0].set("edgedefault", "directed")
    try:
        graph: Any = nx.parse_graphml(ET.tostring(root, "unicode"), force_multigraph=True)
    except _LIBRARY_ERRORS:
        raise MalformedError("not GraphML that can be read: it has a hyperedge, or data with no key") from None
    defaults = graph.graph.get("edge_default", {})
    return _fill(draft, graph.nodes(data=True), ((a, b, defaults | own) for a, b, own in graph.edges(data=True)))


def _parse_xml(text: str) -> ET.Element:
    depth, root = 0, ET.Element("")
    try:
        for event, element in iterparse(io.StringIO(text), ("start", "end")):
            root, depth = element, depth + (1 if event == "start" else -1)
            if depth > _DEEPEST:
                raise MalformedError("the document is nested too deeply")
            if event == "end" and not element.tag.startswith("{"):
                element.tag = _GRAPHML + element.tag
    except DefusedXmlException:
        raise MalformedError("XML entities are refused; remove the DOCTYPE") from None
    except ET.ParseError as error:
        raise MalformedError(f"not XML at line {error.position[0]}, column {error.position[1] + 1}") from None
    except ValueError:
        raise MalformedError("not XML") from None
    return root


def read_gml(text: str, limits: Limits) -> Draft:
    _enforce(limits, *(len(re.findall(rf"\b{kind}\s*\[", text)) for kind in ("node", "edge")))
    strings = r'"[^"]*"'
    directed = any(found[1] for found in re.finditer(rf"{strings}|\b(directed\s+1)\b", text))
    # As for GraphML, all are read as directed. The Zoo's files have parallel links and do not say so.
    text = re.sub(rf"({strings})|\b(?:directed|multigraph)[ \t]+[01]\b", lambda found: found[1] or "", text)
    text = re.sub(
        rf"({strings})|\bgraph(\s*)\[", lambda found: found[1] or f"graph{found[2]}[ directed 1 multigraph 1 ", text
    )
    try:
        graph: Any = nx.parse_gml(text, label="id")
    except _LIBRARY_ERRORS as error:
        # The library's own words quote the file.
        where = re.search(r"at \((\d+), \d+\)$", str(error))
        cause = (
            "it is nested too deeply"
            if isinstance(error, RecursionError)
            else "it needs one graph, whose nodes have distinct ids and whose edges name them"
        )
        raise MalformedError(f"not GML at line {where[1]}" if where else f"not GML that can be read: {cause}") from None
    return _fill(Draft("one_way" if directed else "duplex"), graph.nodes(data=True), graph.edges(data=True))


def _enforce(limits: Limits, nodes: int, edges: int) -> None:
    limits.enforce("max_links", (edges + 1) // 2, "links, at two edges a link")
    limits.enforce("max_links", (nodes + 1) // 2, "links that these nodes would need")


def _fill(draft: Draft, nodes: Iterable[tuple[Any, Document]], edges: Iterable[tuple[Any, Any, Document]]) -> Draft:
    places, down = {}, set()
    for key, given in ((name(key), given) for key, given in nodes):
        own = {plain(attribute): value for attribute, value in given.items()}
        if key and is_down(*map(own.get, STATES)):
            down.add(key)
            draft.drop(f"the node {key!r}")
        elif key:
            draft.labels[key], places[key] = name(own.get("label")) or name(own.get("name")) or key, _place(own)
            draft.settings[key] = {
                field: _typed(given[field]) for field in Node.model_fields if field in given and field != "id"
            }
    for source, target, given in ((name(a), name(b), given) for a, b, given in edges):
        own = {plain(attribute): value for attribute, value in given.items()}
        what = " - ".join(repr(draft.labels.get(end or "", end)) for end in (source, target))
        if is_down(*map(own.get, STATES)) or source in down or target in down:
            draft.drop(f"the link {what}")
            continue
        fields = _fields(draft, own, what)
        if fields.get("delay_ns") is None and fields.get("length_km") is None:
            fields["length_km"] = _distance(draft, places.get(source or ""), places.get(target or ""), what)
        draft.add(source, target, **fields)
    return draft


def _typed(value: Any) -> Any:
    """GraphML's values are all read as text."""
    return {"true": True, "false": False}.get(value.lower(), number(value)) if isinstance(value, str) else value


def _fields(draft: Draft, own: Document, what: str) -> Document:
    fields: Document = {NAMES[key]: name(own[key]) for key in ("sourceport", "targetport") if key in own}
    for key, value in own.items():
        if key in _KNOWN and (found := number(value, _KNOWN[key][1])) is not None:
            fields.setdefault(_KNOWN[key][0], found)
        elif key in _KNOWN and value not in (None, ""):
            draft.drop(f"the {key} of {what}", "is no number")
    for key in sorted(own.keys() & WITHOUT_UNIT.keys() - _KNOWN.keys()):
        if WITHOUT_UNIT[key] not in fields:
            draft.drop(f"the {key} of {what}", f"has no unit in its name, as {WITHOUT_UNIT[key]} has")
    return fields


def _place(own: Document) -> tuple[float, float] | None:
    """Longitude and latitude, in radians."""
    pos = own["pos"] if isinstance(own.get("pos"), list) and len(own["pos"]) == 2 else (None, None)
    east, north = (
        number(own.get("longitude", own.get("lon", pos[0]))),
        number(own.get("latitude", own.get("lat", pos[1]))),
    )
    if east is None or north is None or abs(east) > 180 or abs(north) > 90:
        return None
    return math.radians(east), math.radians(north)


def _distance(
    draft: Draft, one: tuple[float, float] | None, other: tuple[float, float] | None, what: str
) -> float | None:
    if one is None or other is None:
        return None
    half = (
        math.sin((one[1] - other[1]) / 2) ** 2
        + math.cos(one[1]) * math.cos(other[1]) * math.sin((one[0] - other[0]) / 2) ** 2
    )
    length = round(2 * _EARTH_KM * math.asin(min(1, math.sqrt(half))), 3)
    draft.notes["delay_from_coordinates"].append(
        f"{what} is taken as the straight {length} km between its ends. Fibre can be half as long again, which would "
        f"add {round(length * FIBRE_NS_PER_KM / 2)} ns; measure it before you install a schedule"
    )
    return length

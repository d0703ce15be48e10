"""Node-link JSON, GraphML and GML, read into nodes and edges with attributes."""

import io
import re
from typing import Any
from xml.etree import ElementTree as ET

import networkx as nx
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from fronthaul.errors import MalformedError
from fronthaul.importers.attributes import fill
from fronthaul.importers.draft import Draft
from fronthaul.settings import Limits

_DEEPEST = 64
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
    return fill(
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
    return fill(draft, graph.nodes(data=True), ((a, b, defaults | own) for a, b, own in graph.edges(data=True)))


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
    return fill(Draft("one_way" if directed else "duplex"), graph.nodes(data=True), graph.edges(data=True))


def _enforce(limits: Limits, nodes: int, edges: int) -> None:
    limits.enforce("max_links", (edges + 1) // 2, "links, at two edges a link")
    limits.enforce("max_links", (nodes + 1) // 2, "links that these nodes would need")

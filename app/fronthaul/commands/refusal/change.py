"""A change to a request, which can be tried here or handed to the user as a patch."""

from dataclasses import dataclass, field
from typing import Any

from fronthaul.document import Document
from fronthaul.intake.traffic import traffic_of
from fronthaul.network.build import Network, build_network


@dataclass
class Change:
    """Fields to set, at the top of the request and on its antennas. None unsets a field."""

    top: dict[str, Any] = field(default_factory=dict)
    antennas: dict[int, dict[str, Any]] = field(default_factory=dict)
    words: tuple[str, ...] = ()

    def __or__(self, other: "Change") -> "Change":
        both = {at: self.antennas.get(at, {}) | other.antennas.get(at, {}) for at in self.antennas | other.antennas}
        return Change(self.top | other.top, both, self.words + other.words)

    def apply(self, network: Network) -> Network:
        antennas = list(network.request.antennas)
        for index, fields in self.antennas.items():
            unset = {"buffer_ns": 0} if "offset_ns" in fields else {}
            antennas[index] = antennas[index].model_copy(update=fields | unset)
        request = network.request.model_copy(update=self.top | {"antennas": antennas})
        return build_network(request, network.topology, traffic_of(request), network.routes)

    def remedy(self, code: str, network: Network) -> Document:
        paths = {f"/{name}": value for name, value in self.top.items()}
        for index, fields in sorted(self.antennas.items()):
            paths |= {f"/antennas/{index}/{name}": value for name, value in fields.items()}
        patch = [
            {"op": "remove", "path": path} if value is None else {"op": "add", "path": path, "value": value}
            for path, value in paths.items()
        ]
        remedy = {"code": code, "detail": ", and ".join(self.words), "patch": patch}
        if self.antennas:
            remedy["antennas"] = [network.request.antennas[index].id for index in sorted(self.antennas)]
        return remedy | {name: value for name, value in self.top.items() if name == "max_buffer_ns"}

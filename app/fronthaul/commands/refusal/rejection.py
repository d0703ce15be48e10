"""Why each antenna was left out of a partial schedule."""

import numpy as np

from fronthaul.algorithms.kernels import Bools
from fronthaul.document import Document
from fronthaul.network.build import Network
from fronthaul.network.topology import arrow


def rejections(network: Network, admitted: Bools, hopeless: dict[int, str]) -> list[Document]:
    if admitted.all():
        return []
    model = network.model
    owners = model.owners
    asked = model.lengths / model.periods[owners]
    loads = np.bincount(model.ports, asked * admitted[owners])[model.ports] + asked
    rejected = []
    for index in np.flatnonzero(~admitted).tolist():
        first, end = model.hop_bounds[model.flow_bounds[[index, index + 1]]]
        hop = first + loads[first:end].argmax()
        port, load = arrow(network.ports[model.ports[hop]]), loads[hop]
        if load > 1 + 1e-9:
            reason = f"the port {port} is full: with it the load would be {load:.4g}"
        else:
            reason = (
                f"no offset was found that is free on all its ports; the busiest, {port}, would be at load {load:.4g}"
            )
        rejected.append({"id": network.request.antennas[index].id, "reason": hopeless.get(index, reason)})
    return rejected

"""The error for a request that has no schedule."""

import numpy as np

from fronthaul.commands.refusal.remedies import find_remedies
from fronthaul.contract.catalogue import ALGORITHMS
from fronthaul.document import Document
from fronthaul.errors import InfeasibleError, NoScheduleFoundError, UnschedulableError, listed
from fronthaul.job import Job
from fronthaul.network.build import Network
from fronthaul.network.groups import Group
from fronthaul.network.topology import arrow
from fronthaul.strategy.placement import Attempt
from fronthaul.strategy.proofs import antennas_on

_MOST_REASONS = 3


def explain(network: Network, attempt: Attempt, job: Job) -> UnschedulableError:
    job.end_if_cancelled()
    members: Document = {}
    if attempt.refuted:
        proved, (detail, port) = True, _refuted(network, attempt)
        if violations := attempt.proofs.pins + attempt.proofs.late:
            members["violations"] = violations
    else:
        failed = [(group, outcome.impossible) for group, outcome in attempt.groups if not outcome.placement]
        group, exhausted = min(failed, key=lambda pair: (not pair[1], len(pair[0].senders)))
        proved, port = exhausted and network.complete, _busiest_port(network, group)
        detail = _unsolved(network, group, port, proved=proved)
    remedies = list(find_remedies(network, attempt, job))
    if not attempt.refuted:
        for remedy in (each for each in remedies if each["code"] == "release_pins"):
            detail += f". The newcomers fit if pinned antennas move: release {listed(remedy['antennas'])}"
    (node, peer), load = network.ports[port], float(network.model.loads()[port])
    bottleneck = {"node": node, "peer": peer, "load": load, "antennas": network.ids(antennas_on(network, port))}
    error = InfeasibleError if proved else NoScheduleFoundError
    return error(detail, bottleneck=bottleneck, remedies=remedies, **members)


def _refuted(network: Network, attempt: Attempt) -> tuple[str, int]:
    """Return the reasons, and the port that they are most about."""
    proofs = attempt.proofs
    reasons = proofs.reasons(pins_only=network.request.allow_partial)
    more = f"; and {len(reasons) - _MOST_REASONS} more" if len(reasons) > _MOST_REASONS else ""
    collisions = (network.ports.index((each["node"], each["peer"])) for each in proofs.pins if "node" in each)
    port = next(iter(proofs.ports), next(collisions, int(network.model.busy().argmax())))
    return "; ".join(reasons[:_MOST_REASONS]) + more, port


def _busiest_port(network: Network, group: Group) -> int:
    model = network.model
    ports = model.ports[np.isin(model.owners, group.senders)]
    return int(ports[model.busy()[ports].argmax()])


def _unsolved(network: Network, group: Group, port: int, *, proved: bool) -> str:
    request, pinned = network.request, group.model.pinned
    who = listed(network.ids(group.senders[~pinned]), 6) + (f" around {pinned.sum()} pinned" if pinned.any() else "")
    load = network.model.loads()[port]
    where = f"the busiest port is {arrow(network.ports[port])}, at load {load:.4g}"
    if proved:
        return f"it is proved that there is no schedule for {who}; {where}"
    algorithm = ALGORITHMS[request.algorithm]
    how = f"within {request.time_limit_ms} ms" if algorithm.searches else "before it gave up"
    if algorithm.needs_link and group.link and not group.link.exact:
        how = "on a conservative reduction to one link"
    return f"{algorithm.name} found no schedule for {who} {how}, which proves nothing; {where}"

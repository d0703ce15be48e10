"""The one place that turns a request's antennas into flows."""

from fronthaul.contract.request import ScheduleRequest
from fronthaul.network.flows import Flow, Sender, Tie, Traffic


def traffic_of(request: ScheduleRequest) -> Traffic:
    senders: list[Sender] = []
    flows: list[Flow] = []
    for index, antenna in enumerate(request.antennas):
        (message, answer), pin = request.messages_of(antenna), antenna.offset_ns
        tie = Tie(antenna.processing_ns, request.max_buffer_ns, request.round_trip_limit(antenna), antenna.buffer_ns)
        own, period = range(len(flows), len(flows) + 2), antenna.period_ns or request.period_ns
        senders.append(
            Sender(antenna.id, f"/antennas/{index}", period, antenna.weight, *antenna.ends, own, pin is not None)
        )
        flows.append(Flow(index, antenna.id, "uplink", message, antenna.route, pin))
        flows.append(Flow(index, antenna.id, "downlink", answer, antenna.return_route, tie=tie))
    return Traffic(senders, flows)

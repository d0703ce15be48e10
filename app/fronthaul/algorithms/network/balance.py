"""Let each sender take, of its candidate routes, the one that adds least to a convex cost of the ports' loads."""

from typing import NamedTuple

from fronthaul.algorithms.kernels import Bools, Floats, Ints, Stop, expired, helper, kernel

POWER = 6
"""A port costs its price times its load to this power, so the busiest count most."""
_MOST_SWEEPS = 30


class Options(NamedTuple):
    bounds: Ints
    """Sender s has the options `numbers[bounds[s] : bounds[s + 1]]`."""
    numbers: Ints
    port_bounds: Ints
    """Option o puts `loads` on `ports` from `port_bounds[o]` to `port_bounds[o + 1]`."""
    ports: Ints
    loads: Floats
    bbus: Ints
    """The BBU at which each option takes a place."""
    penalties: Floats
    """What each option costs apart from its load."""


class Choice(NamedTuple):
    picks: Ints
    """Each sender's option."""
    active: Bools
    """Whether each sender counts. One that does not still picks the best of what the others leave."""
    loads: Floats
    """Each port's load."""
    prices: Floats
    room: Ints
    """The places left at each BBU."""


@helper
def _carry(options: Options, choice: Choice, option: int, sign: float) -> None:
    for at in range(options.port_bounds[option], options.port_bounds[option + 1]):
        choice.loads[options.ports[at]] += sign * options.loads[at]


@helper
def _cost(options: Options, choice: Choice, option: int) -> float:
    cost = options.penalties[option]
    for at in range(options.port_bounds[option], options.port_bounds[option + 1]):
        load = choice.loads[options.ports[at]]
        cost += choice.prices[options.ports[at]] * ((load + options.loads[at]) ** POWER - load**POWER)
    return float(cost)


@kernel
def balance(options: Options, choice: Choice, order: Ints, stop: Stop) -> None:
    """Go through the senders in `order` until none gains by moving. `choice.loads` is worked out afresh."""
    choice.loads[:] = 0.0
    for sender in range(len(choice.picks)):
        _carry(options, choice, choice.picks[sender], 1.0 * choice.active[sender])
    for _ in range(_MOST_SWEEPS):
        moved = False
        for sender in order:
            best = present = choice.picks[sender]
            _carry(options, choice, present, -1.0 * choice.active[sender])
            choice.room[options.bbus[present]] += 1
            least = _cost(options, choice, present) * (1 - 1e-9)
            for option in options.numbers[options.bounds[sender] : options.bounds[sender + 1]]:
                cost = _cost(options, choice, option)
                if cost < least and choice.room[options.bbus[option]] > 0:
                    best, least, moved = option, cost, True
            choice.picks[sender] = best
            choice.room[options.bbus[best]] -= 1
            _carry(options, choice, best, 1.0 * choice.active[sender])
        if not moved or expired(stop):
            return

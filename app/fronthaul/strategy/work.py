"""The unit of work: senders that meet no others. A budget goes in and a result comes out, whether they wait or not."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fronthaul.algorithms.kernels import Floats, Ints, Stop
from fronthaul.algorithms.network.contention import Contention
from fronthaul.document import Document
from fronthaul.lazy import cached_property
from fronthaul.model.network import Network
from fronthaul.model.reduction import Reduction
from fronthaul.model.schedule import Schedule
from fronthaul.strategy.budget import Budget
from fronthaul.strategy.shared.trial import Trial
from fronthaul.topology.ports import Ends


class Result(NamedTuple):
    """Times that hold, a proof that there are none, or neither."""

    times: Ints | None = None
    """For each flow of the work's model. Those left out are UNPLACED."""
    algorithm: str | None = None
    """The one that placed the senders, unless all are pinned."""
    impossible: bool = False
    bounded: Schedule | None = None
    """Where flows may wait, the times with their waits."""
    failure: Trial | None = None
    """Where flows may wait, a schedule of more senders or other times that did not hold."""


class Placed(NamedTuple):
    """A group of a schedule."""

    senders: Ints
    """By their numbers in the network."""
    algorithm: str | None
    link: Reduction | None = None


class Claims(NamedTuple):
    """Each entry is the share of one port that one sender asks for."""

    senders: Ints
    ports: Ints
    loads: Floats


class Blame(NamedTuple):
    """Who found no time or waited too long, by their numbers in the network, and the ports that were in the way."""

    senders: Ints
    ports: list[Ends]


class Work(ABC):
    """Senders are numbered as in `model`, unless they are said to be the network's."""

    spends_all = False
    """Whether its search would use any time that it is given, even after it has found a schedule."""
    finds_culprits = False
    """Whether `culprits` can say whom to leave out."""

    def __init__(self, network: Network, senders: Ints) -> None:
        self.network, self.senders = network, senders
        """Their numbers in the network. Higher ones stand for gaps to keep."""
        self.algorithm = network.request.algorithm

    @property
    @abstractmethod
    def model(self) -> Contention: ...

    @property
    @abstractmethod
    def claims(self) -> Claims: ...

    @property
    @abstractmethod
    def overhead(self) -> int:
        """The effort of one `solve` that does not search."""

    @abstractmethod
    def first(self, budget: Budget) -> Result:
        """Place every sender, if that can be done with no search."""

    @abstractmethod
    def search(self, budget: Budget) -> Result:
        """Place every sender, after `first` has failed."""

    @abstractmethod
    def solve(self, senders: Ints, budget: Budget, start: Ints | None = None) -> Result:
        """Place just these senders, from scratch or by repairing the times in `start`."""

    @abstractmethod
    def keep(self, times: Ints, stop: Stop) -> Result:
        """The result of times that are known to hold, such as the pins."""

    @abstractmethod
    def write(self, result: Result, schedule: Schedule) -> list[Placed]:
        """Put a result into the network's schedule. Return its groups."""

    @abstractmethod
    def blame(self, result: Result, stop: Stop) -> Blame:
        """For a result with no times."""

    def fill(self, result: Result, order: Ints, stop: Stop) -> Result:
        """Add those of `order` that fit as things stand, where that takes no more than a look."""
        del order, stop
        return result

    def mend(self, result: Result, newcomers: Ints, budget: Budget) -> Result:
        """Where the newcomers are few, add as many as a search from the result can. Others may lose their place."""
        del newcomers, budget
        return result

    def culprits(self, failed: Result, values: Floats, count: int) -> Ints:
        """Senders to leave out of a set that failed: about `count` for each port that is in the way."""
        raise NotImplementedError

    def missed(self, result: Result) -> Iterator[Document]:
        """The limits that the result's failure misses."""
        del result
        yield from ()

    @property
    def real(self) -> Ints:
        """The network's numbers of the senders that are no gaps."""
        real: Ints = self.senders[self.senders < self.network.model.sender_count]
        return real

    @cached_property
    def weights(self) -> Floats:
        """What admitting each sender is worth. Gaps come before all."""
        own = self.network.weights[self.real]
        return np.append(own, np.full(len(self.senders) - len(own), 1000 * (1 + own.sum())))

    @property
    def overloaded(self) -> bool:
        return bool(np.bincount(self.claims.ports, self.claims.loads).max() > 1 + 1e-12)

    def is_whole(self, result: Result) -> bool:
        return result.times is not None and bool(result.times.min() >= 0)

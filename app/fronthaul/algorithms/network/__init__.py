"""The contention model, and the methods that work on it for any network. Integers only."""

from typing import TYPE_CHECKING

from fronthaul.algorithms import load_on_use

if TYPE_CHECKING:
    from fronthaul.algorithms.network import first_fit

__all__ = ["first_fit"]
__getattr__ = load_on_use(__name__, __all__)

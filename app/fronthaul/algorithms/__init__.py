"""The methods, on integers alone: `link` for one shared link, `network` for any, and `kernels` under both."""

from collections.abc import Callable
from importlib import import_module
from types import ModuleType


def load_on_use(package: str, modules: list[str]) -> Callable[[str], ModuleType]:
    """A `__getattr__` for a package, which imports each of these modules when it is first named."""

    def load(name: str) -> ModuleType:
        if name not in modules:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return import_module(f"{package}.{name}")

    return load

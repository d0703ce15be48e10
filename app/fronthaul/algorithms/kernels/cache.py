"""Where compiled kernels are kept between runs."""

import atexit
import functools
import hashlib
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[2]
KERNEL_SOURCES = (
    "algorithms/**/*.py",
    "waits/backlog/*.py",
    "check/waits/cutting.py",
    "check/waits/leftover.py",
    "check/waits/pieces.py",
    "check/waits/proof.py",
    "gates/cover.py",
    "model/implied.py",
    "model/schedule.py",
)
"""Every file that holds a kernel, or a type or a constant that one is compiled with."""


def _fingerprint() -> str:
    # numba watches only a kernel's own file, so it would miss a change to a helper elsewhere.
    digest = hashlib.sha256()
    for pattern in KERNEL_SOURCES:
        for source in sorted(PACKAGE.glob(pattern)):
            digest.update(source.read_bytes())
    return f"kernels-{digest.hexdigest()[:16]}"


def _fallback_folders() -> Iterator[Path]:
    with suppress(RuntimeError):  # an account without a home
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "fronthaul"
    with suppress(OSError):
        # Private and new each time: loading a kernel runs it, so a shared folder would be unsafe.
        scratch = tempfile.mkdtemp(prefix="fronthaul-")
        atexit.register(shutil.rmtree, scratch, ignore_errors=True)
        yield Path(scratch)


def _writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


@functools.cache
def cache_folder() -> Path | None:
    """Return a writable folder that holds any kernels compiled so far, or None if there is none.

    numba will not read a cache that it cannot write to, so a read-only one is copied.
    """
    name = _fingerprint()
    preferred = Path(os.environ.get("FRONTHAUL_CACHE_DIR") or PACKAGE / "__pycache__") / name
    if _writable(preferred):
        return preferred
    for base in _fallback_folders():
        if _writable(base / name):
            for source in preferred.glob("*/*.nb?"):
                copy = base / name / source.relative_to(preferred)
                with suppress(OSError):
                    if not copy.exists():
                        copy.parent.mkdir(exist_ok=True)
                        shutil.copyfile(source, copy)
            return base / name
    return None

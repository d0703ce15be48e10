import re
import sys
import threading

import numba
import numpy as np
import pytest
from numba.core.dispatcher import Dispatcher

import fronthaul
from benchmarks.instances import uniform
from benchmarks.networks import ring, tree
from fronthaul.algorithms.kernels import cache
from fronthaul.algorithms.kernels.sorting import key_of, new_sorter, sort_rows
from fronthaul.commands.solve import solve_document
from fronthaul.contract.catalogue import ALGORITHMS
from fronthaul.job import Job
from tests.support.requests import example


def test_the_warm_up_compiled_the_only_form_of_every_kernel():
    for name in ALGORITHMS:
        fronthaul.solve({"period": 1000, "size": 7, "delays": [1, 500, 77], "algorithm": name, "max_buffer": 3})
    for request in (
        example("ring"),
        tree(100, 0.9, 0),
        ring(40, 1.2, 0) | {"allow_partial": True, "max_buffer_ns": 900},
    ):
        fronthaul.schedule(request | {"time_limit_ms": 500})
    modules = [module for name, module in sys.modules.items() if name.startswith("fronthaul.")]
    compiled = {each for module in modules for each in vars(module).values() if isinstance(each, Dispatcher)}
    kernels = [each for each in compiled if each.targetoptions.get("nogil")]
    assert len(kernels) > 15
    assert [each for each in kernels if len(each.signatures) != 1] == []


@pytest.mark.parametrize("algorithm", ["auto", "exact", "local_search"])
def test_another_thread_can_end_a_search(algorithm):
    job = Job()
    threading.Timer(0.05, job.stop.cancel).start()
    with pytest.raises(fronthaul.NoScheduleFoundError):
        solve_document(uniform(99, 0) | {"algorithm": algorithm, "time_limit_ms": 60_000}, job)
    assert job.solve_ms < 60_000


def test_kernels_in_a_read_only_folder_are_copied_to_a_writable_one(tmp_path, monkeypatch):
    monkeypatch.setenv("FRONTHAUL_CACHE_DIR", str(tmp_path / "image"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    shipped = cache.cache_folder.__wrapped__()
    (shipped / "pma").mkdir()
    (shipped / "pma/kernel.nbi").write_text("compiled")
    monkeypatch.setattr(cache, "_writable", lambda folder, real=cache._writable: folder != shipped and real(folder))
    folder = cache.cache_folder.__wrapped__()
    assert folder.is_relative_to(tmp_path / "home")
    assert (folder / "pma/kernel.nbi").read_text() == "compiled"


def test_an_edit_to_any_kernel_makes_a_new_cache():
    watched = {path for pattern in cache.KERNEL_SOURCES for path in cache.PACKAGE.glob(pattern)}
    compiled = {path for path in cache.PACKAGE.rglob("*.py") if re.search("^@(kernel|helper)", path.read_text(), re.M)}
    assert len(compiled) > 20
    assert compiled <= watched


@pytest.mark.parametrize("count", [0, 1, 500])
@pytest.mark.parametrize("values", [[0.0, 2.0**-14, 0.3, 5.0, 5 + 1e-12, 1e14, np.inf], [7.0], [1.0, 3.0]])
def test_the_sort_of_kernels_is_stable_and_orders_floats_by_their_keys(count, values):
    given, sorter = np.random.default_rng(count).choice(values, count), new_sorter(count + 3)
    _sort_floats(sorter, given)
    assert sorter.rows[:count, 1].tolist() == given.argsort(kind="stable").tolist()


@numba.njit
def _sort_floats(sorter, values):
    for at, value in enumerate(values):
        sorter.rows[at, 0], sorter.rows[at, 1] = key_of(value), at
    sort_rows(sorter, len(values))

"""Two replicas behind nginx, with the configuration in deploy/."""

import tempfile
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import httpx

from benchmarks.instances import uniform
from benchmarks.servers import Server, free_port, running, serving

_SITE = Path(__file__).parents[2] / "deploy/nginx.conf"
_CLIENTS, _REQUESTS = 6, 240


@contextmanager
def proxied_replicas(nginx: str) -> Iterator[tuple[str, list[Server]]]:
    with serving() as one, serving() as two, proxy(nginx, httpx.URL(one.url).port, httpx.URL(two.url).port) as url:
        yield url, [one, two]


@contextmanager
def proxy(nginx: str, one: int | None, two: int | None) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        port, site = free_port(), _SITE.read_text()
        for old, new in {"8001": one, "8002": two, "8080": port}.items():
            site = site.replace(f":{old} ", f":{new} ").replace(f":{old};", f":{new};")
        paths = "".join(f"{kind}_temp_path {folder};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
        Path(folder, "nginx.conf").write_text(
            f"daemon off; master_process off; pid {folder}/pid; events {{}} http {{ access_log off; {paths} {site} }}"
        )
        with running([nginx, "-e", "stderr", "-c", f"{folder}/nginx.conf"], f"http://127.0.0.1:{port}", {}) as server:
            yield server.url


def kill_one_under_load(url: str, victim: Server) -> Counter[int]:
    """SIGKILL a replica a third of the way through a stream of requests; count the statuses."""
    with httpx.Client(base_url=url, timeout=60) as client, ThreadPoolExecutor(_CLIENTS) as threads:

        def send(index: int) -> int:
            if index == _REQUESTS // 3:
                victim.process.kill()
            return client.post("/solve", json=uniform(92, index) | {"time_limit_ms": 20_000}).status_code

        return Counter(threads.map(send, range(_REQUESTS)))

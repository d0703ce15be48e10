ARG BASE_IMAGE=python:3.12-slim

FROM ${BASE_IMAGE} AS base
# Kernels are compiled for any processor of this architecture. Compiled for the builder's own,
# they would be compiled again at every start on another.
ENV PATH=/opt/fronthaul/bin:$PATH \
    FRONTHAUL_CACHE_DIR=/opt/fronthaul/kernels \
    NUMBA_CPU_NAME=generic

FROM base AS build
# For a build with no registry: pip reads both from the environment.
ARG PIP_NO_INDEX=0
ARG PIP_FIND_LINKS=
WORKDIR /src
COPY requirements/runtime.txt ./
RUN python3 -m venv /opt/fronthaul && pip install --no-cache-dir -r runtime.txt
COPY pyproject.toml README.md ./
COPY app app
COPY examples examples
RUN pip install --no-cache-dir --no-deps . \
    && python3 -c 'from fronthaul.commands.warmup import warm_up; warm_up()' \
    && pip uninstall --yes pip setuptools \
    && rm -r /opt/fronthaul/lib/python3*/site-packages/numba/tests \
    && chmod -R a+rX /opt/fronthaul

FROM base
COPY --from=build /opt/fronthaul /opt/fronthaul
ENV FRONTHAUL_HOST=0.0.0.0
USER 10001:10001
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=3s --start-period=60s \
    CMD ["python3", "-c", "import http.client as h, os; c = h.HTTPConnection('127.0.0.1', int(os.environ.get('FRONTHAUL_LISTEN_PORT', 8000))); c.request('GET', '/readyz'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["fronthaul"]
CMD ["serve"]

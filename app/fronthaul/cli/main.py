"""The commands."""

import gc
import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import typer

from fronthaul import __version__
from fronthaul.cli import options
from fronthaul.cli.backends import backend
from fronthaul.cli.sweep import sweep
from fronthaul.errors import FronthaulError

NO_SCHEDULE, BAD_INPUT = 1, 2

app = typer.Typer(
    help="Send times, delay bounds and 802.1Qbv gate tables for Cloud-RAN fronthaul.\n\n"
    "Exit status: 0 on success, 1 when there is no schedule or it is not valid, 2 on bad input.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"fronthaul {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


@app.command()
def serve(
    host: Annotated[str, typer.Option(envvar="FRONTHAUL_HOST", help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(envvar="FRONTHAUL_LISTEN_PORT", min=0, max=65535, help="The port.")] = 8000,
) -> None:
    """Run the service, with Swagger UI at /docs and the planner page at /."""
    from fronthaul.api.server import serve as run

    with _reporting(as_json=False):
        run(host, port)


@app.command()
def schedule(
    file: options.File,
    topology: options.Topology = None,
    default_length_km: options.DefaultLength = None,
    default_rate_gbps: options.DefaultRate = None,
    network: options.Network = None,
    algorithm: options.Algorithm = None,
    seed: options.Seed = None,
    time_limit_ms: options.TimeLimit = None,
    server: options.Server = None,
    token: options.Token = None,
    as_json: options.AsJson = False,
) -> None:
    """Find offsets and gate tables for a topology."""
    assumed = _given(default_length_km=default_length_km, default_rate_gbps=default_rate_gbps, network=network)
    flags = _given(algorithm=algorithm, seed=seed, time_limit_ms=time_limit_ms)
    _run("schedule", lambda: _request(file, flags, server, topology, assumed), server, token, as_json)


@app.command()
def solve(
    file: options.File,
    algorithm: options.Algorithm = None,
    seed: options.Seed = None,
    time_limit_ms: options.TimeLimit = None,
    server: options.Server = None,
    token: options.Token = None,
    as_json: options.AsJson = False,
) -> None:
    """Find offsets for a bare single-link instance."""
    flags = _given(algorithm=algorithm, seed=seed, time_limit_ms=time_limit_ms)
    _run("solve", lambda: _request(file, flags, server, None, {}), server, token, as_json)


@app.command()
def verify(
    file: options.File,
    topology: options.Topology = None,
    default_length_km: options.DefaultLength = None,
    default_rate_gbps: options.DefaultRate = None,
    network: options.Network = None,
    server: options.Server = None,
    token: options.Token = None,
    as_json: options.AsJson = False,
) -> None:
    """List the collisions and missed limits in a request whose senders all have an offset_ns."""
    assumed = _given(default_length_km=default_length_km, default_rate_gbps=default_rate_gbps, network=network)
    if not _run("verify", lambda: _request(file, {}, server, topology, assumed), server, token, as_json)["valid"]:
        raise typer.Exit(NO_SCHEDULE)


@app.command()
def export(
    name: Annotated[str, typer.Argument(metavar="FORMAT", help="yang-json, netconf, taprio, csv or svg.")],
    file: Annotated[str, typer.Argument(metavar="FILE", help="A schedule response, or - for standard input.")],
    node: Annotated[str | None, typer.Option(help="The device to export.")] = None,
    switch_over_ns: options.SwitchOver = 0,
    replace: Annotated[bool, typer.Option(help="For netconf, replace each list. A merge keeps stale entries.")] = True,
    supported: Annotated[
        bool, typer.Option("--supported", help="Write the supported-* leaves, for a fresh datastore.")
    ] = False,
    from_cycle_start: Annotated[bool | None, typer.Option(help="Start every list at the cycle's start.")] = None,
    queues: Annotated[int | None, typer.Option(help="For taprio, the transmit queues to use.")] = None,
    offload: Annotated[bool | None, typer.Option(help="For taprio, run the lists in hardware.")] = None,
    from_ns: Annotated[int | None, typer.Option(help="For svg, where the timeline starts.")] = None,
    to_ns: Annotated[int | None, typer.Option(help="For svg, where the timeline ends.")] = None,
    server: options.Server = None,
    token: options.Token = None,
) -> None:
    """Turn a schedule into device configuration, a spreadsheet or a timeline."""
    from fronthaul.cli.files import load

    chosen = _given(node=node, switch_over_ns=switch_over_ns, replace=replace, supported=supported)
    chosen |= _given(from_cycle_start=from_cycle_start, queues=queues, offload=offload, from_ns=from_ns, to_ns=to_ns)
    # An error never goes to standard output here, where it could be taken for configuration.
    with _reporting(as_json=False):
        text = backend(server, token).export(name, load(file, bounded=False), chosen)
    sys.stdout.buffer.write(text.encode())


@app.command("import")
def import_(
    name: Annotated[str, typer.Argument(metavar="FORMAT", help="onos, rfc8345, node-link, graphml, gml, csv or auto.")],
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="The file or, for onos, each of its replies.")],
    default_length_km: options.DefaultLength = None,
    default_rate_gbps: options.DefaultRate = None,
    network: options.Network = None,
    server: options.Server = None,
    token: options.Token = None,
) -> None:
    """Turn a topology file into the links and nodes of a request."""
    assumed = _given(default_length_km=default_length_km, default_rate_gbps=default_rate_gbps, network=network)
    with _reporting(as_json=False):
        topology = _import(name, files, assumed, server, token)
    typer.echo(json.dumps(topology, indent=2))


@app.command()
def changeover(
    before: Annotated[str, typer.Argument(metavar="BEFORE", help="The schedule on air.")],
    after: Annotated[str, typer.Argument(metavar="AFTER", help="The schedule to install.")],
    switch_over_ns: options.SwitchOver,
    sync_error_ns: Annotated[int | None, typer.Option(help="The largest difference between clocks.")] = None,
    server: options.Server = None,
    token: options.Token = None,
    as_json: options.AsJson = False,
) -> None:
    """Say when each moved, new or leaving sender may stop and start."""
    from fronthaul.cli.files import load

    times = _given(switch_over_ns=switch_over_ns, sync_error_ns=sync_error_ns)
    _run(
        "changeover",
        lambda: {"before": load(before, bounded=False), "after": load(after, bounded=False)} | times,
        server,
        token,
        as_json,
    )


app.command()(sweep)


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def _import(name: str, files: list[str], assumed: dict[str, Any], server: str | None, token: str | None) -> Any:
    from fronthaul.cli.files import read_file
    from fronthaul.cli.tables import show_warnings

    topology = backend(server, token).import_(name, [read_file(file, bounded=True) for file in files], assumed)
    show_warnings(topology["warnings"])
    return topology


def _request(
    file: str, flags: dict[str, Any], server: str | None, topology: list[str] | None, assumed: dict[str, Any]
) -> Any:
    from fronthaul.cli.files import load

    document = load(file, bounded=server is None)
    if topology:
        from fronthaul.importers.overlay import overlay

        document = overlay(document, _import("auto", topology, assumed, None, None))
    elif assumed:
        raise typer.BadParameter("it needs --topology", param_hint="--" + next(iter(assumed)).replace("_", "-"))
    return document | flags if isinstance(document, dict) else document


def _run(route: str, read: Callable[[], Any], server: str | None, token: str | None, as_json: bool) -> Any:
    as_json = as_json or not sys.stdout.isatty()
    with _reporting(as_json):
        answer = backend(server, token).post(route, read())
    if as_json:
        typer.echo(json.dumps(answer, separators=(",", ":")))
    else:
        from fronthaul.cli.tables import SHOW

        SHOW[route](answer)
    return answer


@contextmanager
def _reporting(as_json: bool) -> Iterator[None]:
    """Show an error in words on standard error and, for a program, as JSON on standard output."""
    from pydantic import ValidationError

    try:
        yield
    except FronthaulError as error:
        from fronthaul.cli.tables import show_problem

        show_problem(error.problem())
        if as_json:
            typer.echo(json.dumps(error.problem(), separators=(",", ":")))
        raise typer.Exit(NO_SCHEDULE if error.status in (409, 500) else BAD_INPUT) from None
    except ValidationError as error:  # requests never raise this, so it is a setting
        for each in error.errors():
            typer.echo(f"error: FRONTHAUL_{str(each['loc'][0]).upper()}: {each['msg']}", err=True)
        raise typer.Exit(BAD_INPUT) from None


def main() -> None:
    # Start-up makes hundreds of thousands of objects that live to the end. Scanning them costs a third of a short run.
    gc.set_threshold(200_000)
    try:
        app(prog_name="fronthaul")
    finally:
        gc.freeze()

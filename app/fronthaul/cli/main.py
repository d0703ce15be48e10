"""The commands."""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import typer

from fronthaul import __version__
from fronthaul.cli import options
from fronthaul.cli.sweep import sweep
from fronthaul.errors import FronthaulError

NO_SCHEDULE, BAD_INPUT = 1, 2

app = typer.Typer(
    help="Zero-wait offsets and 802.1Qbv gate tables for Cloud-RAN fronthaul.\n\n"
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


def _add_solving_command(route: str, summary: str) -> None:
    @app.command(route, help=summary)
    def command(
        file: options.File,
        algorithm: options.Algorithm = None,
        seed: options.Seed = None,
        time_limit_ms: options.TimeLimit = None,
        server: options.Server = None,
        token: options.Token = None,
        as_json: options.AsJson = False,
    ) -> None:
        flags = {"algorithm": algorithm, "seed": seed, "time_limit_ms": time_limit_ms}
        _run(route, file, flags, server, token, as_json)


_add_solving_command("schedule", "Find offsets and gate tables for a topology.")
_add_solving_command("solve", "Find offsets for a bare single-link instance.")


@app.command()
def verify(
    file: options.File, server: options.Server = None, token: options.Token = None, as_json: options.AsJson = False
) -> None:
    """List the collisions in a request whose antennas all have an offset_ns."""
    if not _run("verify", file, {}, server, token, as_json)["valid"]:
        raise typer.Exit(NO_SCHEDULE)


@app.command()
def export(
    name: Annotated[str, typer.Argument(metavar="FORMAT", help="yang-json, netconf, taprio, csv or svg.")],
    file: Annotated[str, typer.Argument(metavar="FILE", help="A schedule response, or - for standard input.")],
    node: Annotated[str | None, typer.Option(help="The device to export.")] = None,
    switch_over_ns: Annotated[int, typer.Option(help="Start the lists in the first cycle from this PTP time on.")] = 0,
    replace: Annotated[bool, typer.Option("--replace", help="For netconf, replace each list, not merge it.")] = False,
    server: options.Server = None,
    token: options.Token = None,
) -> None:
    """Turn a schedule into device configuration, a spreadsheet or a timeline."""
    from fronthaul.cli.backends import backend
    from fronthaul.cli.files import read_document

    # An error never goes to standard output here, where it could be taken for configuration.
    with _reporting(as_json=False):
        text = backend(server, token).export(name, read_document(file, bounded=False), node, switch_over_ns, replace)
    sys.stdout.buffer.write(text.encode())


app.command()(sweep)


def _run(route: str, file: str, flags: dict[str, Any], server: str | None, token: str | None, as_json: bool) -> Any:
    from fronthaul.cli import tables
    from fronthaul.cli.backends import backend
    from fronthaul.cli.files import read_document

    as_json = as_json or not sys.stdout.isatty()
    with _reporting(as_json):
        document = read_document(file, bounded=server is None)
        if isinstance(document, dict):
            document |= {name: value for name, value in flags.items() if value is not None}
        answer = backend(server, token).post(route, document)
    if as_json:
        typer.echo(json.dumps(answer, separators=(",", ":")))
    else:
        tables.SHOW[route](answer)
    return answer


@contextmanager
def _reporting(as_json: bool) -> Iterator[None]:
    """Show an error in words on standard error and, for a program, as JSON on standard output."""
    from pydantic import ValidationError

    from fronthaul.cli import tables

    try:
        yield
    except FronthaulError as error:
        tables.show_problem(error.problem())
        if as_json:
            typer.echo(json.dumps(error.problem(), separators=(",", ":")))
        raise typer.Exit(NO_SCHEDULE if error.status in (409, 500) else BAD_INPUT) from None
    except ValidationError as error:  # requests never raise this, so it is a setting
        for each in error.errors():
            typer.echo(f"error: FRONTHAUL_{str(each['loc'][0]).upper()}: {each['msg']}", err=True)
        raise typer.Exit(BAD_INPUT) from None


def main() -> None:
    app(prog_name="fronthaul")

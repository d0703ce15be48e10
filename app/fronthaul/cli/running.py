"""What the commands share: reading a request, asking the backend, and showing the answer or the error."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import typer

from fronthaul.cli.backends import backend
from fronthaul.errors import FronthaulError

NO_SCHEDULE, BAD_INPUT = 1, 2


def given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


def imported(name: str, files: list[str], assumed: dict[str, Any], server: str | None, token: str | None) -> Any:
    from fronthaul.cli.files import read_file
    from fronthaul.cli.tables import show_warnings

    topology = backend(server, token).import_(name, [read_file(file, bounded=True) for file in files], assumed)
    show_warnings(topology["warnings"])
    return topology


def request_from(
    file: str, flags: dict[str, Any], server: str | None, topology: list[str] | None, assumed: dict[str, Any]
) -> Any:
    from fronthaul.cli.files import load

    document = load(file, bounded=server is None)
    if topology:
        from fronthaul.importers.overlay import overlay

        document = overlay(document, imported("auto", topology, assumed, None, None))
    elif assumed:
        raise typer.BadParameter("it needs --topology", param_hint="--" + next(iter(assumed)).replace("_", "-"))
    return document | flags if isinstance(document, dict) else document


def run(route: str, read: Callable[[], Any], server: str | None, token: str | None, as_json: bool) -> Any:
    as_json = as_json or not sys.stdout.isatty()
    with reporting(as_json):
        answer = backend(server, token).post(route, read())
    if as_json:
        typer.echo(json.dumps(answer, separators=(",", ":")))
    else:
        from fronthaul.cli.tables import SHOW

        SHOW[route](answer)
    return answer


@contextmanager
def reporting(as_json: bool) -> Iterator[None]:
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

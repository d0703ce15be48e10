"""The arguments that several commands share."""

from typing import Annotated

import typer

from fronthaul.contract.catalogue import ALGORITHMS

File = Annotated[str, typer.Argument(metavar="FILE", help="A request in JSON or YAML, or - for standard input.")]
Algorithm = Annotated[str | None, typer.Option("--algorithm", "-a", help=f"One of {', '.join(ALGORITHMS)}.")]
Seed = Annotated[int | None, typer.Option(help="Overrides the file's seed.")]
TimeLimit = Annotated[int | None, typer.Option(help="Overrides the file's time_limit_ms.")]
Server = Annotated[str | None, typer.Option(metavar="URL", help="Ask this service instead of working in process.")]
Token = Annotated[str | None, typer.Option(envvar="FRONTHAUL_API_TOKEN", help="The bearer token for --server.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON even on a terminal.")]

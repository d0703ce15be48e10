"""Answers and errors as a person reads them on a terminal."""

from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from fronthaul.document import Document

_MOST_PORTS = 10


def _plain(value: object, style: str = "") -> Text:
    """Names stay text: neither rich's markup nor a terminal's escape codes take effect."""
    return Text("".join(each if each.isprintable() else ascii(each)[1:-1] for each in str(value)), style)


def print_table(title: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A column whose name starts with `>` is aligned right."""
    table = Table(title=title, title_justify="left", title_style="bold", box=box.SIMPLE_HEAD)
    for column in columns:
        table.add_column(column.lstrip(">"), justify="right" if column[0] == ">" else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(_plain, row))
    if table.row_count:
        Console().print(table)


def _show_schedule(answer: Document) -> None:
    antennas, gates = answer["antennas"], sorted(answer["gates"], key=lambda table: -table["load"])
    algorithms = ", ".join(dict.fromkeys(group["algorithm"] or "pins" for group in answer["groups"]))
    summary = f"{answer['status']}: {len(antennas)} antennas on {len(gates)} ports"
    Console().print(_plain(f"{summary}, by {algorithms}" if algorithms else summary, "bold green"), end="\n\n")
    print_table(
        "Antennas",
        ["antenna", ">offset_ns", ">buffer_ns", ">round_trip_ns", "route"],
        ([a["id"], a["offset_ns"], a["buffer_ns"], a["round_trip_ns"], " → ".join(a["route"])] for a in antennas),
    )
    print_table("Left out", ["antenna", "reason"], ([each["id"], each["reason"]] for each in answer["rejected"]))
    print_table(
        "Ports" if len(gates) <= _MOST_PORTS else f"The {_MOST_PORTS} busiest ports (--json has all)",
        ["node", "peer", "port", ">load", ">entries", ">phase_ns"],
        (
            [t["node"], t["peer"], t["port"], f"{t['load']:.1%}", len(t["entries"]), t["phase_ns"]]
            for t in gates[:_MOST_PORTS]
        ),
    )
    print_table("Warnings", ["code", "detail"], ([each["code"], each["detail"]] for each in answer["warnings"]))


def _show_solution(answer: Document) -> None:
    Console().print(
        _plain(f"scheduled at load {answer['load']:.4g}, by {answer['algorithm']}", "bold green"), end="\n\n"
    )
    rows = enumerate(zip(answer["offsets"], answer["buffers"], strict=True))
    print_table("Messages", [">message", ">offset", ">buffer"], ([index, *times] for index, times in rows))


def _show_verdict(answer: Document) -> None:
    Console().print(_plain("valid", "bold green") if answer["valid"] else _plain("not valid", "bold red"))
    print_table("Violations", ["code", "detail"], ([each["code"], each["detail"]] for each in answer["violations"]))


SHOW = {"schedule": _show_schedule, "solve": _show_solution, "verify": _show_verdict}


def show_problem(problem: Document) -> None:
    console, errors = Console(stderr=True, soft_wrap=True), problem.get("errors", [])
    console.print(_plain(f"{problem['code']}:", "bold red"), _plain(problem["title" if len(errors) > 1 else "detail"]))
    for error in errors if len(errors) > 1 else ():
        console.print(_plain(f"  {error['pointer']}: {error['detail']}"))
    if port := problem.get("bottleneck"):
        console.print(_plain(f"  bottleneck: {port['node']} → {port['peer']}, load {port['load']:.1%}"))
    for remedy in problem.get("remedies", ()):
        console.print(_plain(f"  remedy: {remedy['detail']}"))

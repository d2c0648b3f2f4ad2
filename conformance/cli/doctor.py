"""`mcdata-test doctor`: whether a bench works, and what to mend."""

import re
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from conformance.cli.common import usage
from conformance.model.errors import UsageError

if TYPE_CHECKING:
    from conformance.model.bench import Bench
    from conformance.model.trace import Frame
    from conformance.plugin.prospects import Prospects

FAILURE, INCONCLUSIVE, NOTHING_APPLIES = 1, 3, 5
MOST_LINES, MOST_CHARACTERS = 30, 500  # of a message, and of each of its lines
_COLOURS = {"ok": "green", "skip": None, "fail": "red"}


def doctor(
    bench: Annotated[Path, typer.Argument(help="The bench file.")],
    worker: Annotated[
        int,
        typer.Option(
            metavar="N", min=1, help="Try the keys of that worker; 2 is the first entry of workers."
        ),
    ] = 1,
) -> None:
    """Try a bench stage by stage, and say what to mend.

    Exits with 1 if a stage fails, 3 if the control driver lacks what cases need, and 5 if no case applies.
    """
    from conformance.model.workers import seats
    from conformance.plugin.doctor import Doctor
    from conformance.plugin.loading import load_bench
    from conformance.plugin.prospects import prospects
    from conformance.report.text import plural

    with usage():
        found = seats(load_bench(bench))
        if worker > len(found):
            raise UsageError(
                f"{bench}: provides for {plural(len(found), 'worker')}, so none is number {worker}"
            )
    loaded = found[worker - 1].bench
    failed = False
    with closing(Doctor(loaded)) as examination:
        for stage in examination.stages():
            failed = stage.state == "fail"
            typer.secho(f"{stage.state.upper():6}", fg=_COLOURS[stage.state], nl=False)
            _say(f"{stage.name:17}{stage.text}", loaded)
            for frame in stage.exchange:
                _show(frame, loaded)
            if len(stage.exchange) == 1 and stage.exchange[0].protocol != "control":
                typer.echo("  nothing came back" if stage.exchange[0].outgoing else "  it was not answered")
    outlook = prospects(loaded, None if failed else examination.capabilities)
    _summarise(outlook)
    if failed:
        raise typer.Exit(FAILURE)
    raise typer.Exit(NOTHING_APPLIES if not outlook.applying else INCONCLUSIVE if outlook.lacking else 0)


def _say(text: str, bench: "Bench", most: int | None = None) -> None:
    """This output gets pasted into mail, so it shows no secrets."""
    from conformance.report.masking import Mask
    from conformance.report.text import visible

    text = visible(Mask.of(bench).text(text))
    typer.echo(text if most is None or len(text) <= most else f"{text[:most]}...")


def _show(frame: "Frame", bench: "Bench") -> None:
    """The head of a message; the body too where it may say why a request was refused."""
    place = f" {'to' if frame.outgoing else 'from'} {frame.remote} over {frame.transport.upper()}"
    typer.echo(f"  {'sent' if frame.outgoing else 'received'}{place if frame.remote else ''}")
    head, _, body = frame.data.decode(errors="replace").partition("\r\n\r\n")
    is_refusal = not frame.outgoing and re.match(r"(SIP|HTTP)/\S+ [3-6]", head)
    lines = head.splitlines() + (["", *body.splitlines()] if body and is_refusal else [])
    for line in lines[:MOST_LINES] + ["..."] * (len(lines) > MOST_LINES):
        _say(f"    {line}".rstrip(), bench, MOST_CHARACTERS)


def _summarise(outlook: "Prospects") -> None:
    others = outlook.obstacles.total()
    typer.echo(f"\n{outlook.applying} of the {outlook.applying + others} cases for this role apply.")
    if others:
        typer.echo("The others, by the first thing that each lacks:")
    for reason, count in outlook.obstacles.most_common():
        typer.echo(f"{count:5}  {reason}")
    if outlook.lacking:
        typer.echo("Cases will be inconc until the control driver offers these, or supports claims less:")
    for name, count in outlook.lacking.most_common():
        typer.echo(f"{count:5}  {name}")

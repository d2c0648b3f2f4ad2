"""`mcdata-test list`: the cases and their purposes."""

from pathlib import Path
from typing import Annotated

import typer

from conformance.cli.common import AsJson, CaseFolders, Selectors, print_json, usage


def list_cases(
    selectors: Selectors = None,
    bench: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Say why each case applies or not.")
    ] = None,
    folders: CaseFolders = None,
    as_json: AsJson = False,
) -> None:
    """List the cases and their purposes."""
    from conformance.plugin.applicability import obstacle
    from conformance.plugin.loading import load_bench
    from conformance.plugin.selection import position, select, suite
    from conformance.report.text import plural

    with usage():
        cases = suite()
        if folders:
            from conformance.plugin.session import own_cases

            cases = sorted([*cases, *own_cases(folders)], key=position)
        cases = select(cases, selectors or ())
        loaded = bench and load_bench(bench)
    entries: list[dict[str, object]] = []
    for case in cases:
        entries.append({"id": case.id, "purpose": case.purpose, "requirements": case.requirements})
        if case.official:
            entries[-1]["official"] = [f"36.579-7/{number}" for number in case.official]
        if loaded:
            reason = obstacle(case, loaded)
            entries[-1] |= {"applies": not reason, "reason": reason}
    if as_json:
        return print_json({"cases": entries})
    for entry in entries:
        typer.secho(entry["id"], bold=True)
        typer.echo(f"  {entry['purpose']}")
        if loaded:
            typer.secho(f"  does not apply: {entry['reason']}" if entry["reason"] else "  applies", dim=True)
    applying = f", of which {sum(bool(entry['applies']) for entry in entries)} apply" if loaded else ""
    return typer.echo(f"\n{plural(len(entries), 'case')}{applying}")

"""`mcdata-test selfcheck`: every seeded fault is reported, under its own requirement."""

from typing import TYPE_CHECKING

import typer

from conformance.cli.common import AsJson, Selectors, print_json, usage

if TYPE_CHECKING:
    from conformance.plugin.selfcheck import Trial


def selfcheck(selectors: Selectors = None, as_json: AsJson = False) -> None:
    """Run the seeded faults of the reference; exit 1 if one goes unreported. A selector may name a fault."""
    from dataclasses import replace

    from conformance.plugin.proof import faults
    from conformance.plugin.selection import select, suite
    from conformance.plugin.selfcheck import prove

    with usage():
        by_name = faults().keys() & set(selectors or ())
        of_cases = [each for each in selectors or () if each not in by_name]
        cases = select(suite(), of_cases) if of_cases or not by_name else []
    named = {(case.folder, each) for case in cases for each in case.requirements}
    chosen = [
        fault
        for fault in faults().values()
        if not selectors
        or fault.name in by_name
        or any(each in fault.breaks and fault.role in (folder, "server") for folder, each in named)
    ]
    # A fault of their requirements may be one that only another case brings out.
    broken = {each for fault in chosen for each in fault.breaks}
    tried = [case for case in suite() if by_name or case in cases or broken.intersection(case.requirements)]
    with usage():
        proof = prove(tried, chosen, (lambda trial: None) if as_json else _show)
    proof = replace(proof, unproved=[case.id for case in cases if case.id in proof.unproved])
    if as_json:
        print_json(
            {
                "faults": [_entry(trial) for trial in proof.trials],
                "noisy": [
                    {"id": each.id, "verdict": each.verdict, "reason": each.reason} for each in proof.noisy
                ],
                "unproved": proof.unproved,
            }
        )
    else:
        for each in proof.noisy:
            cause = each.reason or f"a warning for {each.findings[0].requirement}"
            typer.secho(f"NOISY   {each.id} gives {each.verdict} with no fault on: {cause}", fg="red")
        for case_id in proof.unproved:
            typer.secho(f"UNPROVED  {case_id} fails on no seeded fault", fg="red")
        caught = sum(not any(trial.problems) for trial in proof.trials)
        proved = len(cases) - len(proof.unproved)
        shown = f"; {proved} of {len(cases)} cases shown to fail" if cases else ""
        typer.echo(f"\n{caught} of {len(chosen)} faults named exactly{shown}")
    raise typer.Exit(0 if proof.holds else 1)


def _entry(trial: "Trial") -> dict[str, object]:
    fault = trial.fault
    problems = list(trial.problems)
    return {
        "name": fault.name,
        "requirements": fault.breaks,
        "caught_by": trial.caught_by,
        "problems": problems,
    }


def _show(trial: "Trial") -> None:
    if problems := list(trial.problems):
        typer.secho("\n".join([f"WRONG   {trial.fault.name}", *(f"  {each}" for each in problems)]), fg="red")
    else:
        typer.echo(f"caught  {trial.fault.name}: {', '.join(trial.fault.breaks)}")

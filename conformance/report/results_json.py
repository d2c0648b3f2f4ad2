"""results.json: a run's results without the traces."""

import json
from dataclasses import fields
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from conformance.model.errors import UsageError
from conformance.model.result import Results

FORMAT = 1
NAME = "results.json"
JOURNAL = "journal.jsonl"  # stands in its place until the run has ended
SYSTEM = ("name", "role", "edition")


class ResultsError(UsageError):
    """A file cannot be read as results; the text names the file and the cause."""


def write(results: Results, path: Path) -> None:
    run = _plain(results)
    system = {key: run.pop(key) for key in SYSTEM}
    document = {"format": FORMAT, "system": system, "exit_code": results.exit_code, **run}
    path.write_text(json.dumps(document, indent=2, default=_plain) + "\n", encoding="utf-8")


def locate(path: Path) -> list[Path]:
    """The results that a path stands for: a file, a run folder, or a folder of run folders."""
    if not path.is_dir():
        return [path]
    if found := [*path.glob(NAME)] or sorted(path.glob(f"*/{NAME}")):
        return found
    if (path / JOURNAL).exists():
        raise ResultsError(f"{path}: the run has not ended; if it was killed, `run --resume` completes it")
    raise ResultsError(f"{path}: not a run folder: it has no {NAME}")


def read(path: Path) -> Results:
    """Takes the file or its run folder."""
    file, *others = locate(path)
    if others:
        raise ResultsError(f"{path}: holds {len(others) + 1} runs; name one, such as {file.parent}")
    try:
        document = json.loads(file.read_bytes())
    except OSError as error:
        raise ResultsError(f"{file}: {error.strerror}") from error
    except (ValueError, RecursionError) as error:
        raise ResultsError(f"{file}: not JSON: {error}") from error
    match document:
        case {"format": found} if found != FORMAT:
            raise ResultsError(f"{file}: format {found!r}, but this version reads format {FORMAT}")
        case {"format": _, "system": dict(system), "cases": _}:
            return _validated(document | {key: system[key] for key in SYSTEM if key in system}, file)
    raise ResultsError(f'{file}: not a results file, which has "format", "system" and "cases"')


def _validated(keys: dict[str, Any], file: Path) -> Results:
    try:
        results = TypeAdapter(Results).validate_python(keys)
    except ValidationError as error:
        first = error.errors()[0]
        raise ResultsError(f"{file}: {'.'.join(map(str, first['loc']))}: {first['msg']}") from error
    seen = set()
    for case in results.cases:
        if case.id in seen:
            raise ResultsError(f"{file}: the case {case.id} is there twice")
        seen.add(case.id)
    return results


def _plain(value: Any) -> dict[str, Any]:
    return {field.name: getattr(value, field.name) for field in fields(value) if field.name != "trace"}

"""The journal of a run: each result is on disk as soon as it is known, so that the run can be resumed."""

import json
import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Self

from pydantic import TypeAdapter

from conformance.model.errors import UsageError
from conformance.model.result import Results
from conformance.plugin.news import News
from conformance.plugin.plan import Plan
from conformance.report import results_json

NAME = results_json.JOURNAL
FORMAT = 1


@dataclass(frozen=True, kw_only=True)
class Heading:
    """The first line. Each further one is a `News`."""

    format: int = FORMAT
    version: str  # of the tester
    bench: str  # an absolute path
    settings: dict[str, str]
    plan: Plan
    gateways: tuple[str, ...]
    started: float  # of the whole run
    continued: float = 0.0  # when its latest part started
    seconds: float = 0.0  # that earlier parts of the run took
    resumed: int = 0

    @classmethod
    def of(cls, results: Results, bench: Path, plan: Plan, gateways: Sequence[str]) -> Self:
        beside = f"{bench.parent}{os.sep}"  # a path is the same wherever the bench is named from
        return cls(
            version=results.version,
            bench=str(bench.absolute()),
            settings={key: value.removeprefix(beside) for key, value in results.settings.items()},
            plan=plan,
            gateways=tuple(gateways),
            started=results.started,
            continued=results.started,
        )

    def after(self, before: "Heading", folder: Path) -> Self:
        """As the next part of an earlier run. Raises UsageError if the two would not make one run."""
        if before.version != self.version:
            raise UsageError(
                f"{folder}: was begun by version {before.version} of the tester, not {self.version}"
            )
        old, new = before.settings, self.settings
        if changes := [
            f"{key} was {old.get(key, 'the default')}, and is {new.get(key, 'the default')}"
            for key in old | new
            if old.get(key) != new.get(key)
        ]:
            raise UsageError(
                f"{folder}: cannot be resumed, since the bench has changed: {'; '.join(changes)}"
            )
        return replace(self, started=before.started, seconds=before.seconds, resumed=before.resumed + 1)


@dataclass(frozen=True)
class Earlier:
    """What a journal holds."""

    heading: Heading
    news: list[News]

    @classmethod
    def read(cls, folder: Path) -> Self:
        """Raises UsageError."""
        path = folder / NAME
        try:
            with path.open("rb") as file:
                lines = (line for line in file if line.endswith(b"\n"))  # the last may be torn
                heading = _heading(next(lines, b""), path)
                news = [_news(line, f"{path}:{number}") for number, line in enumerate(lines, 2)]
            part = max(0.0, path.stat().st_mtime - heading.continued)
        except (FileNotFoundError, NotADirectoryError):
            complete = (folder / results_json.NAME).is_file()
            why = "its run is complete" if complete else f"it is no run folder with a {NAME}"
            raise UsageError(f"{folder}: there is nothing to resume: {why}") from None
        except OSError as error:
            raise UsageError(f"{path}: cannot be read: {error.strerror}") from None
        return cls(replace(heading, seconds=heading.seconds + part), news)


def _heading(line: bytes, path: Path) -> Heading:
    try:
        keys = json.loads(line)
        if isinstance(keys, dict) and keys.get("format", FORMAT) != FORMAT:
            raise UsageError(f"{path}: format {keys['format']!r}, but this version reads format {FORMAT}")
        return TypeAdapter(Heading).validate_python(keys)
    except (ValueError, RecursionError):
        raise UsageError(f"{path}:1: is not the heading of a journal") from None


def _news(line: bytes, place: str) -> News:
    try:
        return News.of(line)
    except (ValueError, RecursionError):
        raise UsageError(f"{place}: is damaged; remove that line, and its cases run again") from None


class Journal:
    """What is written outlives the process. It is not synced, which would slow every case."""

    def __init__(self, folder: Path, heading: Heading, earlier: News | None = None) -> None:
        """It replaces the journal that is there in one step. Raises UsageError."""
        self.problem = ""
        self._path, draft = folder / NAME, folder / f".{NAME}.new"
        lines = [json.dumps(asdict(heading)), *([earlier.line()] if earlier else [])]
        try:
            draft.write_bytes("".join(f"{line}\n" for line in lines).encode())
            draft.replace(self._path)
        except OSError as error:
            raise UsageError(f"{self._path}: cannot be written: {error.strerror}") from None

    def add(self, news: News) -> None:
        """A full disk costs the journal, not the run."""
        if self.problem:
            return
        try:
            with self._path.open("ab") as file:
                file.write(f"{news.line()}\n".encode())
        except OSError as error:
            self.problem = f"{self._path} is incomplete: {error.strerror}"

    def remove(self) -> None:
        self._path.unlink(missing_ok=True)

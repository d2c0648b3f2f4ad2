"""pytest, run by the tester: the same whatever settings and plugins lie around."""

import os
import traceback
from collections.abc import Sequence
from pathlib import Path

import pytest

from conformance.model.errors import UsageError
from conformance.plugin.selection import declared, position, unique
from conformance.script.case import FOLDERS, Case, CaseError

_OFF = ("terminal", "cacheprovider", "faulthandler", "logging")


def run_pytest(arguments: Sequence[str], plugin: object) -> None:
    """A path has to be joined to its option by "=", or xdist would try to copy it to a remote worker."""
    fixed = ["--disable-plugin-autoload", "--capture=no", "--assert=plain", "--import-mode=importlib"]
    fixed += ["--noconftest", f"--config-file={os.devnull}", *(f"-pno:{name}" for name in _OFF)]
    with pytest.MonkeyPatch.context() as environment:
        environment.delenv("PYTEST_ADDOPTS", raising=False)
        environment.delenv("PYTEST_PLUGINS", raising=False)
        pytest.main([*fixed, *arguments], plugins=[plugin])


def admit(config: pytest.Config, folder: str) -> None:
    """Adds a vendor's folder to what pytest collects, with its conftest.py files and none above it.

    No option says that: without --noconftest, pytest starts by loading that of the working directory.
    """
    config.args.append(folder)
    config.pluginmanager._noconftest = False
    config.pluginmanager._confcutdir = Path(folder)


def folders_of(ids: Sequence[str], arguments: Sequence[str]) -> tuple[str, ...]:
    """The vendors' folders that these cases come from, as far as pytest's arguments show them."""
    owners = {name for each in ids for name in each.split("/")[2:-1]}
    paths = [Path(each.partition("::")[0]) for each in arguments]
    near = [each for path in paths for each in (path, *path.parents, *(path / name for name in owners))]
    return tuple(sorted({str(each) for each in near if each.name in owners and each.is_dir()}))


def own_cases(folders: Sequence[Path]) -> list[Case]:
    """The cases in a vendor's folders, loaded as a run loads them. Raises UsageError."""
    found: list[Case] = []
    for folder in folders:
        if not folder.is_dir():
            raise UsageError(f"{folder}: there is no such folder of cases")
        loader = _Loader(folder)
        run_pytest(["--collect-only"], loader)
        if loader.problems:
            raise UsageError(loader.problems[0])
        if not loader.cases:
            raise UsageError(
                f"{folder}: has no cases; they are files ROLE/test_*.py, for {', '.join(FOLDERS)}"
            )
        found += loader.cases
    return sorted(unique(found), key=position)


class _Loader:
    def __init__(self, folder: Path) -> None:
        self.cases: list[Case] = []
        self.problems: list[str] = []
        self._folder = folder.resolve()

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection(self, session: pytest.Session) -> None:
        session.config.args.clear()
        admit(session.config, str(self._folder))

    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        for item in items:
            if not (cases := declared(getattr(item, "obj", None))):
                self.problems.append(f"{item.path}: {item.name} is no case: it lacks @case")
            self.cases += cases

    def pytest_exception_interact(self, node: pytest.Collector, call: pytest.CallInfo[object]) -> None:
        assert call.excinfo is not None
        error = call.excinfo.value
        while error.__cause__ and type(error).__module__.startswith("_pytest"):
            error = error.__cause__
        frames = traceback.extract_tb(error.__traceback__)
        places = [(each.filename, each.lineno) for each in frames]
        places += [(error.filename or "", error.lineno)] if isinstance(error, SyntaxError) else []
        own = [f"{file}:{line}" for file, line in places if Path(file).is_relative_to(self._folder)]
        text = error.msg if isinstance(error, SyntaxError) else str(error)
        cause = text if isinstance(error, CaseError | UsageError) else f"{type(error).__name__}: {text}"
        self.problems.append(f"{own[-1] if own else node.path}: cannot be loaded: {cause}")

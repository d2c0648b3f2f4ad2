"""Reads a bench file, and names the line and key of whatever is wrong in it."""

import os
import re
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from conformance.model import bench_text
from conformance.model.bench import Bench, readable
from conformance.model.errors import UsageError
from conformance.model.section import KeyProblem
from conformance.model.workers import WorkerProblem, seats

Key = tuple[str | int, ...]
_MOST_VALUES = 100_000  # aliases can multiply a small file without end
_VARIABLE = re.compile(r"\$\$\{|\$\{(?:([A-Za-z_]\w*)\})?", re.A)
_PHRASES = {
    "missing": "is missing",
    "model_type": "needs a section of keys and values",
    "dict_type": "needs a section of keys and values",
    "tuple_type": "needs a list",
    "string_type": "needs a single value, not a list or a section",
    "int_parsing": "needs a whole number",
    "bool_parsing": "needs true or false",
    "path_type": "needs the path of a file",
}


class BenchError(UsageError):
    """A bench that cannot be used."""


class BenchFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._lines: dict[Key, int] = {}
        self._variables: list[tuple[Key, str, str]] = []  # where each stands, as what, and its value
        text = self._text()
        try:
            root = yaml.compose(text, yaml.BaseLoader)
            if not isinstance(root, yaml.MappingNode):
                raise BenchError(f"{path}:1: a bench is a section of keys, with at least 'system'")
            keys = self._plain(root, ())
            self._check_format(keys.get("format"))
            self.bench = Bench.model_validate(keys, context={"folder": path.parent})
            self.seats = seats(self.bench)
        except WorkerProblem as problem:
            raise self.error(("workers", problem.entry, *problem.key), str(problem)) from None
        except yaml.YAMLError as error:
            raise self._syntax_error(error, text) from None
        except RecursionError:
            raise BenchError(f"{path}: an alias refers to itself, or sections nest too deeply") from None
        except ValidationError as error:
            raise self._value_error(error.errors()[0]) from None

    def error(self, key: Key, text: str) -> BenchError:
        known = [key[:length] for length in range(len(key), 0, -1) if key[:length] in self._lines]
        line = self._lines[known[0]] if known else 1
        name = ".".join(part for part in key if isinstance(part, str))
        return BenchError(f"{self.path}:{line}: {name}: {self._unexpanded(key, text)}")

    def _check_format(self, number: Any) -> None:
        """First of all, since a newer format has keys that we do not know."""
        if isinstance(number, str) and re.fullmatch(r"[0-9]{1,9}", number):
            try:
                readable(int(number))
            except ValueError as error:
                raise self.error(("format",), str(error)) from None

    def _text(self) -> str:
        try:
            return bench_text.read(self.path.read_bytes())
        except OSError as error:
            raise BenchError(f"{self.path}: cannot be read: {error.strerror}") from None
        except bench_text.TextProblem as problem:
            raise BenchError(f"{self.path}:{problem.line}: {problem}") from None

    def _expanded(self, written: str, key: Key) -> str:
        """After parsing, so that no value can be taken for YAML."""

        def value(found: re.Match[str]) -> str:
            if found[0] == "$${":
                return "${"
            if not found[1]:
                raise self.error(key, "write a variable as ${NAME}, and the characters ${ as $${")
            if not (content := os.environ.get(found[1])):
                state = "is not set" if content is None else "is empty"
                raise self.error(key, f"the environment variable {found[1]} {state}")
            self._variables.append((key, found[0], content))
            return content

        return _VARIABLE.sub(value, written)

    def _unexpanded(self, key: Key, text: str) -> str:
        """A message names a variable, never its value."""
        used = [
            each for each in self._variables if each[0][: len(key)] == key or key[: len(each[0])] == each[0]
        ]
        for _, name, content in sorted(used, key=lambda each: -len(each[2])):
            text = re.sub(re.escape(content.strip() or content), name, text, flags=re.I)
        return text

    def _plain(self, node: yaml.Node, key: Key) -> Any:
        """Scalars stay text: YAML 1.1 would turn 000010 into 8 and a password "no" into false."""
        if len(self._lines) > _MOST_VALUES:
            raise BenchError(f"{self.path}: holds more than {_MOST_VALUES} values")
        if isinstance(node, yaml.ScalarNode):
            return self._expanded(node.value, key)
        if isinstance(node, yaml.SequenceNode):
            self._lines |= {(*key, n): item.start_mark.line + 1 for n, item in enumerate(node.value)}
            return [self._plain(item, (*key, n)) for n, item in enumerate(node.value)]
        section = {}
        for name_node, value in node.value:
            inner = (*key, str(name_node.value))
            first = self._lines.get(inner)
            self._lines[inner] = name_node.start_mark.line + 1
            if first is not None:
                raise self.error(inner, f"is repeated; it first stands on line {first}")
            if _is_swallowed(value):
                raise self.error(inner, "a value that starts with ! or & needs quotes")
            if value.value != "" or value.style:  # a key with nothing after it counts as left out
                section[inner[-1]] = self._plain(value, inner)
        return section

    def _syntax_error(self, error: yaml.YAMLError, text: str) -> BenchError:
        if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
            return BenchError(f"{self.path}: is not a text file: {str(error).splitlines()[0]}")
        problem = error.problem or ""
        if "'\\t'" in problem:
            problem = "a tab, where YAML takes spaces only"
        elif text[: error.problem_mark.index + 1].endswith("${"):
            problem = 'inside { } or [ ], a variable needs quotes: "${NAME}"'
        elif "undefined alias" in problem:  # which would quote the value, a password perhaps
            problem = "a value that starts with * needs quotes, unless it repeats an earlier &anchor"
        elif error.context and error.context_mark:
            problem += f" ({error.context} that starts on line {error.context_mark.line + 1})"
        return BenchError(f"{self.path}:{error.problem_mark.line + 1}: not valid YAML: {problem}")

    def _value_error(self, details: ErrorDetails) -> BenchError:
        cause = details.get("ctx", {}).get("error")
        key = details["loc"] + (cause.key if isinstance(cause, KeyProblem) else ())
        return self.error(key, str(cause or _PHRASES.get(details["type"], details["msg"].lower())))


def _is_swallowed(node: yaml.Node) -> bool:
    """YAML takes the password !abc for a tag and &abc for an anchor, and leaves no value."""
    if not isinstance(node, yaml.ScalarNode):
        return False
    is_anchor = node.value == "" and not node.style and node.start_mark.index != node.end_mark.index
    return is_anchor or not node.tag.startswith("tag:yaml.org")

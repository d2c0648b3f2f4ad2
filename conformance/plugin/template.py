"""A first bench for a role. What it asks to be provisioned follows from the cases of that role."""

import textwrap
from collections.abc import Iterator, Sequence
from functools import reduce

from conformance.model import cast
from conformance.model.bench import EDITIONS, FEATURES, FORMAT
from conformance.model.bench_schema import outline
from conformance.model.security import SWITCHES
from conformance.plugin.applicability import bench_keys, control_needs, role_obstacle
from conformance.plugin.selection import suite
from conformance.report.text import plural
from conformance.script.case import Case

WIDTH = 100
DOMAIN = "example.test"
_FIRST = ("alice", "bob", "carol", "normal")  # with these, most cases apply
_PSI = f"sip:mcdata@{DOMAIN}"
_SERVER = {"system.sip": "127.0.0.1:5060", "system.psi": _PSI}
_SIGN_ON = {"access": "ue", "setup": "[register, authorise, affiliate]"}
_STORAGE = {"tester.http": "127.0.0.1:8443", "tester.ca": "tester-ca.pem"}
_OTHER_FUNCTION = {"tester.sip": "127.0.0.1:5070", "tester.psi": f"sip:mcdata-peer@{DOMAIN}"}
_SET = {
    "client": {"tester.sip": "127.0.0.1:5060", "tester.psi": _PSI, "setup": _SIGN_ON["setup"]} | _STORAGE,
    "participating": _SERVER | _SIGN_ON | _OTHER_FUNCTION,
    "controlling": _SERVER | _OTHER_FUNCTION | _STORAGE,
    "storage": {"system.storage": "https://127.0.0.1:8443/files"},
    "server": _SERVER | _SIGN_ON,
}
_OFFERED = {
    "participating": ("system.proxy", "system.terminating_psi", "system.ca"),
    "controlling": ("system.storage", "system.ca"),
    "storage": ("system.ca",),
    "server": ("system.proxy", "system.ca"),
}
# Limits that suit each other: short data must reach its own limits before it leaves the signalling plane.
_LIMITS = {"file_size": 2000, "request_size": 900, "signalling_sds": 1200, "one_to_one_sds": 1100}
_SAMPLES = {f"limits.{name}": octets for name, octets in (_LIMITS | {"group_sds": 300}).items()}
_SAMPLES |= {f"security.{switch}": True for switch in SWITCHES}


def template(role: str, edition: str = EDITIONS[0]) -> str:
    return "\n".join(_Template(role, edition).lines()) + "\n"


class _Template:
    def __init__(self, role: str, edition: str) -> None:
        self._role = role
        self._outline = outline()
        self._set = {"system.name": f"My {role}", "system.role": role, "edition": edition} | _SET[role]
        self._cases = [
            case for case in suite() if not role_obstacle(case, role) and case.edition in (None, edition)
        ]
        self._needing: dict[str, list[Case]] = {}
        for case in self._cases:
            for key in _keys_of(case):
                self._needing.setdefault(key, []).append(case)

    def lines(self) -> Iterator[str]:
        yield from _comment(
            f"A bench for the role {self._role}, to which up to {plural(len(self._cases), 'case')} of this"
            " edition apply. Put in your own values, then run `mcdata-test doctor` on this file. A key"
            " behind # is optional: provision what it says and remove the #, or its cases get the verdict"
            " none. `mcdata-test schema` describes every key."
        )
        yield f"format: {FORMAT}"
        keys = dict.fromkeys([*self._set, *_OFFERED.get(self._role, ()), *self._needing])
        for name, node in self._outline["properties"].items():
            if name == "supports":
                yield from self._supports()
            elif name == "users":
                yield from self._users()
            elif name == "groups":
                yield from self._groups()
            elif name in self._set:
                yield from ["", *self._key(name, "")]
            elif below := [key for each in node.get("properties", ()) if (key := f"{name}.{each}") in keys]:
                yield from ["", f"{name}:", *(line for key in below for line in self._key(key, "  "))]
        yield ""
        if driven := sum(bool(control_needs(case)) for case in self._cases):
            yield from _comment(
                f"a driver that acts on the product and reads its screen, for {plural(driven, 'case')}:"
                ' manual, {driver: command, command: [python3, adapter.py]} or {driver: http, url: "..."}.'
            )
        yield "control: none"

    def _key(self, key: str, indent: str) -> Iterator[str]:
        node = reduce(lambda section, name: section["properties"][name], key.split("."), self._outline)
        choices = f" ({', '.join(node['enum'])})" if "enum" in node and key != "system.role" else ""
        yield from _comment(f"{node['description']}{choices}.{self._why(key)}", indent)
        name = key.rpartition(".")[2]
        if key in self._set:
            yield f"{indent}{name}: {self._set[key]}"
        else:
            value = _SAMPLES.get(key, node.get("default", node.get("examples", [""])[0]))
            yield f"{indent}#{name}: {str(value).lower() if isinstance(value, bool) else value}"

    def _supports(self) -> Iterator[str]:
        used = [each for each in FEATURES if any(each in case.needs for case in self._cases)]
        yield ""
        yield from _comment("the features that the system claims. Remove those that it lacks.")
        yield f"supports: [{', '.join(used)}]"

    def _users(self) -> Iterator[str]:
        yield from ["", "users:"]
        for name, meaning in cast.USERS.items():
            if f"users.{name}" not in self._needing and not (self._role == "client" and name in _FIRST[:2]):
                continue
            if self._role == "client" and name == "bob":
                meaning = "the client's correspondent, whom the tester plays; put him among its contacts"
            off = "" if name in _FIRST else "#"
            yield from _comment(f"{meaning}.{self._why(f'users.{name}')}", "  ")
            yield f"  {off}{name}:"
            yield f"  {off}  impu: sip:{name}@{DOMAIN}"
            yield f"  {off}  mcdata_id: sip:{name}.mcdata@{DOMAIN}"
            if not off:
                yield from self._user_keys(name)

    def _user_keys(self, name: str) -> Iterator[str]:
        optional = {key: f"${{{name}_{key}}}".upper() for key in ("password", "token")}
        if name == "alice":
            yield from _comment(
                "where the product asks for them; ${NAME} is an environment variable.", "    "
            )
        if self._role != "client" or name == "alice":
            yield from (f"    #{key}: {value}" for key, value in optional.items())
        if why := self._why(f"users.{name}.functional_alias"):
            yield from _comment(f"an alias that is activated for {name}.{why}", "    ")
            yield f"    #functional_alias: sip:dispatcher@{DOMAIN}"

    def _groups(self) -> Iterator[str]:
        needed = [name for name in cast.GROUPS if f"groups.{name}" in self._needing]
        if needed:
            yield from ["", "# A member in brackets is not affiliated.", "groups:"]
        for name in needed:
            members = "alice, bob" if self._role == "client" else cast.roll(name)
            yield from _comment(
                f"{cast.GROUPS[name]}. Members: {members}.{self._why(f'groups.{name}')}", "  "
            )
            user = "operations" if name == "normal" else name.replace("_", "-")
            yield f"  {'' if name in _FIRST else '#'}{name}: sip:{user}@{DOMAIN}"

    def _why(self, key: str) -> str:
        cases: Sequence[Case] = self._needing.get(key, ())
        if not cases:
            return ""
        if key.rpartition(".")[2] in _FIRST:
            return f" For {plural(len(cases), 'case')}."
        return f" For {len(cases)} cases, such as {cases[0].id}." if cases[1:] else f" For {cases[0].id}."


def _keys_of(case: Case) -> list[str]:
    return list(dict.fromkeys(bench_keys(case) + ["system.storage"] * (case.folder == "storage")))


def _comment(text: str, indent: str = "") -> list[str]:
    start = f"{indent}# "
    return textwrap.wrap(
        text,
        WIDTH,
        initial_indent=start,
        subsequent_indent=start,
        break_on_hyphens=False,
        break_long_words=False,
    )

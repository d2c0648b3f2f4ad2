"""The bench: what the system claims (ICS) and how to reach it (IXIT)."""

from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator

from conformance.model import cast
from conformance.model.bearer import Bearer
from conformance.model.dialect import Dialect
from conformance.model.section import KeyProblem, Octets, Section, as_list, known_keys
from conformance.model.security import Security
from conformance.model.sides import ROLES as ROLES
from conformance.model.sides import Instance
from conformance.model.sides import System as System
from conformance.model.sides import Tester as Tester
from conformance.model.values import Duration, Host, SipUri, Skew, Token, one_of, without_password

FORMAT = 1
EDITIONS = ("rel-18", "fd-mbms")
SETUP = ("register", "authorise", "affiliate")
FEATURES = (
    "sds",
    "group",
    "fd-http",
    "fd-media",
    "media",
    "session",
    "emergency",
    "enhanced-status",
    "mbms",
    "mbs",
    "mbs-multicast",
    "coexistence",
    "bearer-delivery",
    "mscck",
    "musik",
    "xmb-pull",
    "xmb-push",
    "multi-carrier",
    "rohc",
    "location",
    "release",
    "overload",
    "queueing",
)
# Codings that no source of ours confirms.
GUESSES = (
    "metadata",
    "bearer-control",
    "bearer-framing",
    "service-description",
    "xmb",
    "key-parameters",
    "bearer-protection",
    "xml-protection",
    "payload-form",
)


class User(Section):
    impu: SipUri
    """the public user identity, a SIP or tel URI"""
    mcdata_id: SipUri
    """the MCData ID"""
    username: str | None = None
    """for digest; by default the user part of `impu`"""
    password: str | None = Field(default=None, repr=False)
    """for digest"""
    token: Token | None = Field(default=None, repr=False)
    """the access token, for service authorisation and HTTP"""
    functional_alias: SipUri | None = None
    """one that is activated for the user"""


class Timers(Section):
    response: Duration = 32.0
    """the wait for a response; silence fails a system only from 64 times `t1` on"""
    reaction: Duration = 10.0
    """the wait for any other event"""
    quiet: Duration = 1.0
    """how long a case listens for what must not happen"""
    setup: Duration = 60.0
    """the wait for each step of a client's set-up"""
    t1: Duration = 0.5
    """T1 of RFC 3261"""
    tolerance: Duration = 2.0
    """how far a timer of the system may be off"""
    clock_skew: Skew = 10.0
    """how far its clock may be off"""
    keep_alive: Duration = 25.0
    """between a user's keep-alives"""
    tdu1: Duration | None = Field(default=None, examples=["120ms"])
    """the client's TDU1, within which DELIVERED and READ are joined"""
    tdu2: Duration | None = Field(default=None, examples=["60s"])
    """the client's TDU2, within which a user answers a file offer"""
    tmu1: Duration | None = Field(default=None, examples=["60s"])
    """the client's TMU1, for which it waits for a file over MBMS (edition `fd-mbms`)"""
    tdp1: Duration | None = Field(default=None, examples=["60s"])
    """the participating function's TDP1, after which it delivers again"""
    tdc1: Duration | None = Field(default=None, examples=["5s"])
    """the controlling function's TDC1, for which it aggregates notifications"""
    default_file_availability: Duration | None = Field(default=None, examples=["30s"])
    """how long the server keeps a file whose sender names no time"""
    max_file_availability: Duration | None = Field(default=None, examples=["90s"])
    """how long it keeps one at most"""

    @property
    def f(self) -> float:
        """Timer F of RFC 3261."""
        return 64 * self.t1


class Limits(Section):
    file_size: Octets | None = None
    """the largest file in the group `small_files`"""
    request_size: Octets | None = None
    """the most in one request, for the user `restricted` and the group `small_requests`"""
    signalling_sds: Octets | None = None
    """the largest short data in a MESSAGE: `<max-payload-size-sds-cplane-bytes>`"""
    one_to_one_sds: Octets | None = None
    """the largest one-to-one short data"""
    group_sds: Octets | None = None
    """the largest short data in the group `small_sds`"""
    large_file: Octets = 3 * 2**20
    """the size of the large file that cases send, which the system must allow"""


class Applications(Section):
    id: Annotated[int, Field(ge=0, le=255)] | None = Field(default=None, examples=[1])
    """an Application ID that the client knows"""
    unknown_id: Annotated[int, Field(ge=0, le=255)] = 254
    """one that it does not know"""
    extended_id: str | None = Field(default=None, examples=["org.example.maps"])
    """an Extended application ID that it knows"""
    extended_id_type: Annotated[str, one_of("text", "uri")] = "text"
    """the form of that"""


class Control(BaseModel):
    """The driver's name; the other keys are the driver's own."""

    model_config = ConfigDict(frozen=True, extra="allow")
    driver: Annotated[str, BeforeValidator(lambda name: str(name).lower())] = "none"

    @model_validator(mode="before")
    @classmethod
    def _short_forms(cls, value: Any) -> Any:
        if isinstance(value, str):
            value = {"url": value} if "://" in value else {"driver": value}
        if isinstance(value, dict) and isinstance(value.get("url"), str):
            without_password(value["url"])
        if isinstance(value, dict) and "driver" not in value and "url" in value:
            return {"driver": "http", **value}
        return value


Users = Annotated[dict[str, User], BeforeValidator(lambda users: known_keys(users, cast.USERS))]
Groups = Annotated[dict[str, SipUri], BeforeValidator(lambda names: known_keys(names, cast.GROUPS))]


class Worker(Section):
    users: Users = Field(default={})
    """its own users, in place of the bench's"""
    groups: Groups = Field(default={})
    """its own groups, in place of the bench's"""
    system: Instance = Instance()
    """the addresses, identities and `ca` in which its own instance of the system differs"""
    tester: Tester = Tester()
    """the keys of `tester` that differ"""
    bearer: Bearer = Bearer()
    """the keys of `bearer` that differ"""
    control: Control | None = None
    """the driver for its own instance"""


def readable(number: int) -> int:
    if number != FORMAT:
        raise ValueError(f"this tester reads format {FORMAT}, not format {number}")
    return number


class Bench(Section):
    format: int = Field(default=FORMAT, json_schema_extra={"const": FORMAT})
    """the version of this file's format"""
    system: System
    """the system under test"""
    tester: Tester = Tester()
    """the tester's own addresses and certificates"""
    access: Annotated[str, one_of("ue", "core")] = "ue"
    """towards a server, whether the tester is the handsets or the SIP core"""
    edition: Annotated[str, one_of(*EDITIONS)] = "rel-18"
    """the text against which the system is judged"""
    supports: Annotated[tuple[Annotated[str, one_of("all", *FEATURES)], ...], BeforeValidator(as_list)] = (
        "all",
    )
    """the features that the system claims"""
    setup: Annotated[tuple[Annotated[str, one_of(*SETUP)], ...], BeforeValidator(as_list)] = SETUP
    """the steps that get a user on the air"""
    confirmed: Annotated[tuple[Annotated[str, one_of(*GUESSES)], ...], BeforeValidator(as_list)] = ()
    """our guessed codings that the system is known to share"""
    users: Users = Field(default={})
    """the users of the cast that are provisioned"""
    groups: Groups = Field(default={})
    """the MCData group IDs of the groups of the cast that are provisioned"""
    applications: Applications = Applications()
    """the applications on a client"""
    limits: Limits = Limits()
    """sizes in octets, as the system is provisioned"""
    timers: Timers = Timers()
    """how long the tester waits, and the timers of the system"""
    dialect: Dialect = Dialect()
    """what the tester sends differently for a product's habits"""
    bearer: Bearer = Bearer()
    """MBMS and MBS bearers"""
    security: Security = Security()
    """keys, signed and encrypted XML, and protected messages"""
    allow_hosts: Annotated[tuple[Host, ...], BeforeValidator(as_list)] = ()
    """further hosts to which an address that the system supplies may lead"""
    control: Control = Control()
    """the driver of the control interface: none, manual, command or http"""
    workers: tuple[Worker, ...] = ()
    """for `--jobs`: what each worker after the first has in place of the keys above"""

    @field_validator("format")
    @classmethod
    def _readable(cls, number: int) -> int:
        return readable(number)

    @model_validator(mode="after")
    def _client_reachable(self) -> Self:
        if self.system.role == "client" and "alice" not in self.users:
            raise KeyProblem("is needed: it is the client's own user", "users", "alice")
        if self.system.role == "client" and "register" not in self.setup and self.system.sip is None:
            raise KeyProblem("is needed for a client that does not register", "system", "sip")
        return self

    def claims(self, feature: str) -> bool:
        return feature in self.supports or "all" in self.supports

    def value(self, key: str) -> Any:
        """The value at a dotted key such as "timers.tdu2", or None where the bench leaves it out."""
        found: Any = self
        for name in key.split("."):
            if type(found) is tuple:
                return name in found
            found = found.get(name) if isinstance(found, dict) else getattr(found, name, None)
        return found

    def seconds(self, timer: str) -> float:
        """A timer of the system, for a case that needs it."""
        return float(self.value(f"timers.{timer}"))

    def octets(self, limit: str) -> int:
        return int(self.value(f"limits.{limit}"))

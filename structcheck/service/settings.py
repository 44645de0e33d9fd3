"""How a service is set up, and its limits."""

import ipaddress
from dataclasses import dataclass
from pathlib import Path

from structcheck.batch.workers import Allowance
from structcheck.errors import CaseError

LARGEST_BODY = 32_000_000  # bytes
MOST_FILES = 200  # in one request
MOST_VARIANTS = 10_000
MOST_WAITING = 200  # requests whose case is yet to be checked
CHECK_SECONDS = 60.0  # to check or to draw a case
SHORTEST_TOKEN = 16


@dataclass(frozen=True)
class Settings:
    """`names` are further host names under which the service may be asked."""

    folder: Path
    workers: int
    allowance: Allowance
    queue: int
    host: str = "127.0.0.1"
    token: str = ""
    names: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not self.token and not (is_loopback(self.host) and all(map(is_loopback, self.names))):
            raise CaseError(
                "others could reach the service, so it needs a token; set STRUCTCHECK_TOKEN to a"
                f" secret of at least {SHORTEST_TOKEN} characters",
                "--allow-host" if is_loopback(self.host) else "--host",
            )
        if self.token and len(self.token) < SHORTEST_TOKEN:
            raise CaseError(
                f"could be guessed; use at least {SHORTEST_TOKEN} characters", "--token"
            )


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"

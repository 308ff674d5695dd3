"""Where the service listens, and its limits."""

import ipaddress
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True, kw_only=True)
class Settings:
    data: Path
    host: str
    port: int
    token: str | None
    workers: int
    max_queue: int
    max_upload_mb: int
    max_seconds: float
    max_memory_mb: int


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"

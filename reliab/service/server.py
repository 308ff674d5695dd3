"""Start the service."""

import socket

import uvicorn
from filelock import FileLock, Timeout

from reliab.errors import InputError
from reliab.service.settings import Settings, is_loopback


def serve(settings: Settings) -> None:
    if not (settings.token or is_loopback(settings.host)):
        raise InputError(
            f"{settings.host} is not a loopback address, so it needs a token. Set RELIAB_TOKEN, or give --token."
        )
    if settings.token and not (settings.token.isascii() and settings.token.isprintable()):
        raise InputError("a token travels in a header, so it must be plain ASCII. Choose another.")
    lock = FileLock(settings.data / ".server.lock", timeout=2)
    try:
        settings.data.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise InputError(f"another server is using {settings.data}. Stop it, or give another --data.") from None
    except OSError as error:
        raise InputError(f"cannot use {settings.data}: {error.strerror}. Give another --data.") from None

    from reliab.service.app import create_app  # slow, so it comes after the refusals

    app, is_v6 = create_app(settings), ":" in settings.host
    try:
        listener = socket.create_server(
            (settings.host, settings.port), family=socket.AF_INET6 if is_v6 else socket.AF_INET
        )
    except OSError as error:
        raise InputError(
            f"cannot listen on {settings.host}, port {settings.port}: {error.strerror}. Give another --port."
        ) from None
    print(
        f"reliab is at http://{f'[{settings.host}]' if is_v6 else settings.host}:{listener.getsockname()[1]}",
        flush=True,
    )
    uvicorn.Server(uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=5)).run(sockets=[listener])

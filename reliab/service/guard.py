"""Who may talk to the service, and how much they may send."""

import secrets
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from reliab.service.settings import Settings, is_loopback

_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src data:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class Guard:
    def __init__(self, app: ASGIApp, settings: Settings, open_paths: frozenset[str]) -> None:
        """The `open_paths` are those of the page, which holds no data, and is where the token is typed."""
        self.app, self.settings, self.open_paths = app, settings, open_paths
        self.limit = settings.max_upload_mb * 10**6
        self.too_large = f"The upload is above this server's limit of {settings.max_upload_mb} MB."

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        received = 0

        async def counted() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > self.limit:  # a chunked upload states no length
                raise HTTPException(413, self.too_large)
            return message

        async def stamped(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        is_open = scope["method"] == "GET" and scope["path"] in self.open_paths
        if refusal := self._refusal(Headers(scope=scope), is_open):
            challenge = {"WWW-Authenticate": "Bearer"} if refusal[0] == 401 else None
            return await JSONResponse({"detail": refusal[1]}, refusal[0], challenge)(scope, receive, stamped)
        await self.app(scope, counted, stamped)

    def _refusal(self, headers: Headers, is_open: bool) -> tuple[int, str] | None:
        host, token = headers.get("host", ""), self.settings.token
        # A hostile site can point its own name at this machine, and then counts as the same origin.
        if not token and not is_loopback(_host_name(host)):
            return 403, "Without a token this server answers only to localhost or a loopback address."
        if is_open:
            return None
        origin = headers.get("origin")
        if (origin and origin.partition("://")[2] != host) or headers.get("sec-fetch-site", "none") not in (
            "none",
            "same-origin",
        ):
            return 403, "Another site's page may not use this server."
        if token and not secrets.compare_digest(headers.get("authorization", "").encode(), f"Bearer {token}".encode()):
            return 401, 'This server needs its token, in the header "Authorization: Bearer TOKEN".'
        length = headers.get("content-length", "")
        return (413, self.too_large) if length.isdecimal() and int(length) > self.limit else None


def _host_name(host: str) -> str:
    try:
        return urlsplit(f"//{host}").hostname or ""
    except ValueError:
        return ""

"""What every request passes first: its Host, its Origin, its token and its size."""

import base64
import hmac
import ipaddress
import re
import socket

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from structcheck.service.schemas import Refusal
from structcheck.service.settings import LARGEST_BODY, Settings, is_loopback

POLICY = (
    "default-src 'self'; img-src 'self' data: blob:; style-src 'self' 'unsafe-inline';"
    " base-uri 'none'; form-action 'none'; frame-ancestors 'self'"
)
TOO_LARGE = f"The request is larger than the limit of {LARGEST_BODY / 1e6:g} MB."
_AUTHORITY = re.compile(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::\d+)?")


class Guard:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app, self._settings = app, settings
        self._shared = not is_loopback(settings.host)
        own = (settings.host, socket.gethostname()) if self._shared else ()
        self._names = {name.lower() for name in (*own, *settings.names)}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self._app(scope, receive, send)
        size = 0

        async def counted() -> Message:
            """A body that is sent in chunks does not announce its size."""
            nonlocal size
            message = await receive()
            size += len(message.get("body", b""))
            if size > LARGEST_BODY:
                raise HTTPException(413, TOO_LARGE)
            return message

        async def marked(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.setdefault("Content-Security-Policy", POLICY)
                headers["X-Content-Type-Options"] = "nosniff"
                headers["Cache-Control"] = "no-cache"
            await send(message)

        app = self._app
        if objection := self._objection(Headers(scope=scope)):
            status, words = objection
            # A browser then asks for the token, and sends it with every link and frame.
            challenge = {"WWW-Authenticate": 'Basic realm="structcheck", charset="UTF-8"'}
            refusal = Refusal(detail=words).model_dump()
            app = JSONResponse(refusal, status, challenge if status == 401 else None)
        return await app(scope, counted, marked)

    def _objection(self, headers: Headers) -> tuple[int, str] | None:
        host, origin = headers.get("host", "").lower(), headers.get("origin")
        if not self._is_own(host):
            return 400, "This host name is not the service's; start it with --allow-host NAME."
        if origin is not None and origin.lower() not in (f"http://{host}", f"https://{host}"):
            return 403, "Pages of another origin may not use this service."
        token = self._settings.token.encode()
        if token and not hmac.compare_digest(_offered(headers.get("authorization", "")), token):
            return 401, "Send the token as 'Authorization: Bearer TOKEN', or as the password."
        length = headers.get("content-length", "0")
        if not length.isdecimal() or len(length) > 18 or int(length) > LARGEST_BODY:
            return 413, TOO_LARGE
        return None

    def _is_own(self, authority: str) -> bool:
        """Another site can point a name of its own at this service, but not a numeric address."""
        found = _AUTHORITY.fullmatch(authority)
        name = (found[1] or found[2]) if found else ""
        if is_loopback(name) or name in self._names:
            return True
        try:
            ipaddress.ip_address(name)
        except ValueError:
            return False
        return self._shared


def _offered(authorization: str) -> bytes:
    scheme, _, value = authorization.partition(" ")
    if scheme.lower() == "bearer":
        return value.strip().encode("latin-1")
    try:
        return base64.b64decode(value).partition(b":")[2] if scheme.lower() == "basic" else b""
    except ValueError:
        return b""

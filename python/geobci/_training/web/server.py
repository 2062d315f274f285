"""The local web server. A page asks for a view each time it has drawn the last one, so a page that
stalls holds up nothing and is sent no backlog."""

import asyncio
import json
import secrets
import socket
import threading
from collections.abc import Awaitable, Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any, Protocol

from ..._support import import_extra
from .handover import Handover

_PAGE = Path(__file__).with_name("page")
_ADDRESS = "http://127.0.0.1:{}/{}/"
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_LONGEST_MESSAGE = 65536
_PACE = 0.04  # seconds
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
_DOCUMENT_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'"
)

#: From a name under ``report/`` to its content and type, or None if there is no such thing.
Documents = Callable[[str], tuple[bytes, str] | None]


@dataclass(eq=False)
class Screen:
    """One open page. ``role`` is ``"user"`` or ``"experimenter"``.

    It has the keyboard's focus and the pointer until it says otherwise, and is taken to have
    neither sound nor a voice.
    """

    role: str
    focus: bool = True
    pointer: bool = True
    sound: bool = False
    voice: bool = False


class Host(Protocol):
    """What a page shows and controls. The server's thread calls it."""

    def answer(self, screen: Screen, message: Mapping[str, Any]) -> dict[str, Any]: ...

    def leave(self, screen: Screen) -> None: ...


@contextmanager
def serving(
    host: Host, port: int, handover: Path | None = None, documents: Documents = lambda _: None
) -> Iterator[str]:
    """Gives the address, with its secret token. Port 0 takes any free one.

    With a ``handover`` file, the pages of the server before this one find their way back.
    """
    web = import_extra("aiohttp.web", "The training page")
    tokens = Handover(handover)
    listener = _listen(port, tokens.former_port)
    tokens.save(port := listener.getsockname()[1])
    site = _Site(web, host, port, tokens, documents)
    runner = web.AppRunner(site.application(), access_log=None, shutdown_timeout=0.2)
    loop = asyncio.new_event_loop()
    thread = threading.Thread(target=loop.run_forever, name="geobci-server", daemon=True)

    async def start() -> None:
        await runner.setup()
        await web.SockSite(runner, listener).start()

    thread.start()
    try:
        asyncio.run_coroutine_threadsafe(start(), loop).result()
        yield site.address
    finally:
        asyncio.run_coroutine_threadsafe(runner.cleanup(), loop).result()
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()


def served_address(handover: Path) -> str | None:
    """That of the server that wrote the file."""
    last = Handover(handover)
    return _ADDRESS.format(last.former_port, last.former_token) if last.former_port else None


def _listen(port: int, former_port: int) -> socket.socket:
    if former_port and not port:
        with suppress(OSError):
            return socket.create_server(("127.0.0.1", former_port))
    try:
        return socket.create_server(("127.0.0.1", port))
    except OSError as error:
        raise OSError(
            f"Cannot serve on port {port} ({error.strerror}). Choose another with --port."
        ) from None


class _Site:
    def __init__(
        self, web: ModuleType, host: Host, port: int, tokens: Handover, documents: Documents
    ) -> None:
        self._web, self._host, self._tokens, self._documents = web, host, tokens, documents
        self._names = {f"127.0.0.1:{port}", f"localhost:{port}"}
        self.address = _ADDRESS.format(port, tokens.token)
        self._files = {
            path.relative_to(_PAGE).as_posix(): path
            for path in _PAGE.rglob("*")
            if path.suffix in _TYPES
        }

    def application(self) -> Any:
        async def guard(request: Any, handler: Callable[[Any], Awaitable[Any]]) -> Any:
            if not self._admits(request):
                raise self._web.HTTPForbidden(text="Open the address that geobci printed.")
            return await handler(request)

        application = self._web.Application(middlewares=[self._web.middleware(guard)])
        application.router.add_get("/{token}/socket", self._converse)
        application.router.add_post("/{token}/handover", self._hand_over)
        application.router.add_get("/{token}/report/{name:.*}", self._send_document)
        application.router.add_get("/{token}/{name:[a-z_./]*}", self._send_file)
        return application

    def _admits(self, request: Any) -> bool:
        """Host stops DNS rebinding, Origin other sites, and the token other local users."""
        name, origin = request.headers.get("Host"), request.headers.get("Origin")
        token, _, route = request.path.removeprefix("/").partition("/")
        expected = self._tokens.former_tokens if route == "handover" else [self._tokens.token]
        only_reads = request.method in ("GET", "HEAD") and "Upgrade" not in request.headers
        given = token.encode(errors="replace")
        return (
            name in self._names
            and (origin == f"http://{name}" or (only_reads and not origin))
            and any(secrets.compare_digest(given, each.encode()) for each in expected)
        )

    async def _send_file(self, request: Any) -> Any:
        if (path := self._files.get(request.match_info["name"] or "index.html")) is None:
            raise self._web.HTTPNotFound
        return self._web.Response(
            text=path.read_text("utf-8"), content_type=_TYPES[path.suffix], headers=_HEADERS
        )

    async def _send_document(self, request: Any) -> Any:
        found = await asyncio.to_thread(self._documents, request.match_info["name"])
        if found is None:
            raise self._web.HTTPNotFound
        headers = _HEADERS | {"Content-Security-Policy": _DOCUMENT_POLICY}
        return self._web.Response(
            body=found[0], content_type=found[1], charset="utf-8", headers=headers
        )

    async def _hand_over(self, request: Any) -> Any:
        sealed = self._tokens.sealed_token(request.match_info["token"])
        return self._web.json_response(sealed, headers=_HEADERS)

    async def _converse(self, request: Any) -> Any:
        connection = self._web.WebSocketResponse(
            max_msg_size=_LONGEST_MESSAGE, compress=False, timeout=1
        )
        await connection.prepare(request)
        screen = Screen("user" if request.query.get("view") == "user" else "experimenter")
        key = {"handoverKey": self._tokens.key}
        try:
            async for frame in connection:
                if (message := _parse(frame.data)) is None:
                    await connection.close(code=1003)
                    break
                if "focus" in message:  # sent out of turn, and not answered
                    for name in ("focus", "pointer", "sound", "voice"):
                        setattr(screen, name, bool(message.get(name)))
                    continue
                if message.get("paced"):  # a browser slows the timers of a page that is hidden
                    await asyncio.sleep(_PACE)
                await connection.send_json(self._host.answer(screen, message) | key)
                key = {}
        except ConnectionError:
            pass  # the page was closed while we answered it
        finally:
            self._host.leave(screen)
        return connection


def _parse(data: Any) -> dict[str, Any] | None:
    try:
        message = json.loads(data)
    except (ValueError, TypeError, RecursionError):
        return None
    return message if isinstance(message, dict) else None

"""A browser, and a bare WebSocket client, for the tests of the pages."""

import asyncio
import contextlib
import os
import shutil
import threading

import aiohttp
import pytest
from playwright.sync_api import sync_playwright

from support.live import PATIENCE, wait_until
from support.systems import skip_under_wine


@contextlib.contextmanager
def browser_pages(*addresses, desktop=None, restarts=False, script=""):
    """Fails if a page logs an error, or asks for anything but geobci's own files.

    On a ``desktop`` the pages are real windows, which have the focus only if it is given to them.
    If geobci ``restarts``, they fail to reach it meanwhile, and then go to another token.
    The ``script`` runs before a page's own.
    """
    skip_under_wine("the browser")
    if not (chromium := shutil.which("chromium")):
        pytest.fail("Chromium is missing. make test installs it.")
    problems, pages = [], []
    ours = addresses[0].rsplit("/", 2)[0] + "/" if restarts else addresses[0]

    def check_request(request):
        if not request.url.startswith((ours, "data:", "blob:")):
            problems.append(request.url)

    def check_message(message):
        unreached = restarts and message.text.startswith(("WebSocket", "Failed to load resource"))
        if message.type == "error" and not unreached:
            problems.append(message.text)

    window = {"headless": False, "env": os.environ | desktop.variables} if desktop else {}
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium, args=["--disable-gpu"], **window
        )
        for address in addresses:
            page = browser.new_page(viewport={"width": 1100, "height": 700})
            page.set_default_timeout(1000 * PATIENCE)
            page.on("console", check_message)
            page.on("pageerror", lambda error: problems.append(str(error)))
            page.on("request", check_request)
            page.add_init_script(script)
            page.goto(address)
            if desktop:
                session = page.context.new_cdp_session(page)
                session.send("Emulation.setFocusEmulationEnabled", {"enabled": False})
            pages.append(page)
        yield pages
        browser.close()
    assert problems == [], problems


class Client(contextlib.AbstractContextManager):
    """Talks to geobci as a page does, and draws every cue at once."""

    def __init__(self, address, view="experimenter"):
        self._loop, self._report = asyncio.new_event_loop(), {}
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()  # Playwright keeps this thread's loop busy

        async def connect():
            self._session = aiohttp.ClientSession()
            origin = address.rsplit("/", 2)[0]
            return await self._session.ws_connect(f"{address}socket?view={view}", origin=origin)

        self._socket = self._wait(connect())
        self.address, self.view, self.cues = address, {}, {}
        self.signal = self.records = None

    def _wait(self, coroutine):
        return asyncio.run_coroutine_threadsafe(coroutine, self._loop).result()

    def ask(self, **message):
        self._wait(self._socket.send_json(self._report | message))
        self.view = self._wait(self._socket.receive_json(timeout=PATIENCE))
        self.signal, self._report = self.view.get("signal", self.signal), {}
        self.records = self.view.get("records", self.records)
        if (cue := self.view["stage"].get("cue")) and cue not in self.cues:
            self._report = {"cue": cue, "drawn": self.view["clock"]}
            self.cues[cue] = self.view["clock"], self.view["stage"]["task"]
        return self.view

    def until(self, condition):
        wait_until(lambda: condition(self.ask()), lambda: self.view.get("log"))
        return self.view

    def begin(self, step, value=None):
        self.until(lambda view: not view["obstacles"].get(step, view["obstacles"]["change"]))
        return self.ask(action=step, value=value)

    def complete(self, step, value=None):
        self.begin(step, value)
        return self.until(lambda view: not view["obstacles"]["change"])

    def __exit__(self, *_):
        self._wait(self._session.close())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

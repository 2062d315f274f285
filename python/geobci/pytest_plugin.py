"""``pytest -p geobci.pytest_plugin`` runs any suite accelerated, and ends with the report."""

from typing import Any

import pytest

from ._acceleration import Acceleration, Counts, Report, accelerate

__all__: list[str] = []


def pytest_configure(config: Any) -> None:
    handle = accelerate()
    config.add_cleanup(handle.undo)
    config.pluginmanager.register(_Reporter(handle))


class _Reporter:
    """With pytest-xdist, each worker hands its counts to the controller."""

    def __init__(self, handle: Acceleration) -> None:
        self._handle, self._from_workers = handle, Counts()

    def pytest_sessionfinish(self, session: Any) -> None:
        if hasattr(session.config, "workeroutput"):
            session.config.workeroutput["geobci"] = list(self._handle.counts().items())

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: Any) -> None:
        self._from_workers.update(dict(getattr(node, "workeroutput", {}).get("geobci", ())))

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        terminalreporter.section("geobci")
        terminalreporter.line(str(Report.of(self._handle.counts() + self._from_workers)))

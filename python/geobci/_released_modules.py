"""Where classes stood in earlier releases. A pickle names a class by its module."""

import functools
import importlib
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

#: For each module that is gone, the one that has its classes now. None marks a package.
_MOVED = {
    "_metrics": None,
    "_metrics.reinforcement": "_skill.reinforcement",
    "_metrics.separation": "_skill.separation",
    "analysis._learning.skill_metrics": "analysis._learning.skill_measures",
    "_notices": "_support.notices",
    "io": None,
    "io._files": "_readers.recording_files",
    "io._outputs": "_live.outputs.decision",
    "pipelines": None,
    "pipelines._decoder": "_pipeline.decoder",
    "pipelines._evaluate": "_pipeline.tally",
    "pipelines._gates": "_pipeline.stages.gates",
    "pipelines._model": "_pipeline.model",
    "pipelines._potatoes": "_pipeline.stages.potato_gates",
    "pipelines._recording": "_data.recording",
    "pipelines._rules": "_pipeline.stages.command_rules",
    "pipelines._selection": "_data.recording_lists",
    "pipelines._settings": "_pipeline.stages.settings",
    "pipelines._signal": "_pipeline.stages.frontend",
    "training": None,
    "training._reinforcement": "_skill.reinforcement",
    "analysis._band_tree": "analysis._prediction.band_tree",
    "analysis._compare": "analysis._comparison.comparison",
    "analysis._performance": "analysis._prediction.performance_fit",
    "analysis._performance_model": "analysis._prediction.performance_model",
    "analysis._spectrum": "analysis._prediction.spectrum",
    "analysis._trends": "analysis._common.trends",
}
#: Private classes that were pickled inside a ``LearningReport``. They now only hold their fields.
_RETIRED = {
    "analysis._brain_maps": ("PowerInTime",),
    "analysis._measurements": ("Study", "MeasuredRun", "Measurements"),
    "analysis._trials": ("Trials",),
    "pipelines._survey": ("Run", "Survey"),
}


class _Importer:
    """Python asks it last, for modules that it has not found."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, module = name.partition(".")
        if package != "geobci" or module not in (*_MOVED, *_RETIRED):
            return None
        return ModuleSpec(name, self, is_package=_MOVED.get(module, "") is None)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """An ordinary empty module will do."""

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__.removeprefix("geobci.")
        for retired in _RETIRED.get(name, ()):
            setattr(module, retired, type(retired, (), {}))
        if successor := _MOVED.get(name):
            contents = vars(importlib.import_module(f"geobci.{successor}"))
            vars(module).update({k: v for k, v in contents.items() if isinstance(v, type)})
        if name == "pipelines._selection":
            vars(module)["_View"] = _released_view(vars(module)["_View"])
        if name == "io._files":
            vars(module)["_RecordingFiles"] = _released_files(vars(module)["RecordingFiles"])


def _released_view(view: type) -> type:
    """What ``read_recordings`` gave had one source for all its items. It becomes today's view."""

    def restore(self: Any, state: dict[str, Any]) -> None:
        self.__class__ = view
        self.__init__([(state["_source"], place, day) for place, day in state["_items"]])

    return type("_View", (view,), {"__setstate__": restore})


def _released_files(files: type) -> type:
    """Its source kept the options to read with, and any recordings that it had read."""

    def restore(self: Any, state: dict[str, Any]) -> None:
        read = importlib.import_module("geobci").read_recording
        self.__class__ = files
        self.__init__(state["_paths"], (), functools.partial(read, **state["_options"]))
        self._cache = state["_cache"]

    return type("_RecordingFiles", (files,), {"__setstate__": restore})


def install() -> None:
    sys.meta_path.append(_Importer())

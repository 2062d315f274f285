"""The public surface as plain facts, one a line. A later release may add facts, and lose none.

To pin a release, run this file on it and store the output as ``tests/stored/surface-COMMIT.txt``.
"""

import dataclasses
import dis
import importlib
import inspect
import json
import re

import typer

import geobci
from geobci.cli._app import app

MODULES = ["", ".geometry", ".covariance", ".filters", ".classifiers", ".analysis"]


def facts():
    return [*python_facts(), *command_facts(), *setting_facts()]


def breaks(released, present):
    """Facts that were lost, and new demands on the callers of what was released."""
    lost = {fact for fact in released - present if not fact.endswith(" is required")}
    known = {_subject(fact) for fact in released}
    demands = {fact for fact in present - released if fact.endswith(" is required")}
    return sorted(lost | {fact for fact in demands if _subject(fact) in known})


def _subject(fact):
    """The function, class or command that a fact is about."""
    return re.match(r"geobci [a-z]+|[\w.]+", fact)[0]


def python_facts():
    for module in (importlib.import_module(f"geobci{name}") for name in MODULES):
        for name in sorted(module.__all__):
            path, value = f"{module.__name__}.{name}", getattr(module, name)
            yield f"{path} exists"
            if inspect.isclass(value):
                yield from _class_facts(path, value)
            elif callable(value):
                yield from _parameter_facts(path, value)


def _class_facts(path, cls):
    if issubclass(cls, Warning):
        yield f"{path} derives from {cls.__base__.__name__}"
        return
    yield from _parameter_facts(path, cls)
    if issubclass(cls, tuple):
        yield f"{path} unpacks into {', '.join(cls._fields)}"
    attributes = set(getattr(cls, "_fields", ()))
    if dataclasses.is_dataclass(cls):
        attributes |= {field.name for field in dataclasses.fields(cls)}
    members = {}
    for base in cls.__mro__[::-1]:
        if base.__module__.startswith("geobci"):
            members |= vars(base)
            for setter in filter(inspect.isfunction, map(vars(base).get, ("__init__", "fit"))):
                stores = (i for i in dis.get_instructions(setter) if i.opname == "STORE_ATTR")
                attributes |= {instruction.argval for instruction in stores}
    for name, member in sorted(members.items()):
        if callable(member) and name[0] != "_" and not name.endswith("_request"):
            yield f"{path}.{name} is a method"
            yield from _parameter_facts(f"{path}.{name}", member)
        elif isinstance(member, property):
            attributes.add(name)
    yield from (f"{path}.{name} is an attribute" for name in sorted(attributes) if name[0] != "_")


def _parameter_facts(path, function):
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    for place, parameter in enumerate(parameters):
        name = f"{path}({parameter.name})"
        if parameter.kind is parameter.VAR_KEYWORD:
            yield f"{path} takes any keyword"
            continue
        if parameter.kind is not parameter.KEYWORD_ONLY:
            yield f"{name} stands at {place}"
        if parameter.kind is not parameter.POSITIONAL_ONLY:
            yield f"{name} is a keyword"
        if parameter.default is parameter.empty:
            yield f"{name} is required"
        else:
            yield f"{name} defaults to {parameter.default!r}"


def command_facts():
    group = typer.main.get_command(app)
    commands = {"geobci": group} | {f"geobci {name}": c for name, c in group.commands.items()}
    for path, command in commands.items():
        yield f"{path} is a command"
        arguments = [p for p in command.params if p.param_type_name == "argument"]
        for place, argument in enumerate(arguments):
            yield f"{path} argument {place} takes {argument.nargs} values"
            if argument.required:
                yield f"{path} argument {place} is required"
        for option in (p for p in command.params if p not in arguments):
            for flag in (*option.opts, *option.secondary_opts):
                yield f"{path} {flag} takes {0 if option.is_flag else option.nargs} values"
                if option.multiple:
                    yield f"{path} {flag} may be repeated"
                if option.required:
                    yield f"{path} {flag} is required"


def setting_facts():
    """Of a calibration with every gate and older rule, and of the default one with ``idle``."""
    tasks = ["left", "right"]
    gates = {"eog": {"channels": ["Fp1"]}, "amplitude": {"limit": 1e3}, "variance": {}}
    gates |= {name: {"threshold": 6} for name in ("potato", "potato_field")}
    rules = ["dwell", "accumulate", "thresholds", "switch"]
    run = geobci.SimulatedUser(tasks).record(6)
    yield from _model_facts("", geobci.calibrate(run, tasks, "mdm", gates=gates, rules=rules))
    yield from _model_facts("idle ", geobci.calibrate(run, tasks, idle=True))


def _model_facts(prefix, model):
    for name, value in _leaves(f"{prefix}settings", model.settings):
        yield f"{name} is {json.dumps(value)}"
    yield from (f"{name} exists" for name, _ in _leaves(f"{prefix}report", model.report))


def _leaves(path, value):
    if not isinstance(value, dict):
        yield path, value
        return
    for key, item in value.items():
        yield from _leaves(f"{path}.{key}", item)


if __name__ == "__main__":
    print(*facts(), sep="\n")

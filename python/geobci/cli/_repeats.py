"""Options that are given twice. The parser would keep the last, and say nothing."""

from typing import Any

from typer.core import TyperCommand

from .._support import notice

#: These take lists with commas, so their values are joined.
_LISTS = {
    *("events", "idle", "days", "gates", "rules", "no_command", "channels", "exclude", "tasks"),
    *("pipelines", "features", "laplacian", "bands_differ", "udp_codes"),
}


class Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        valued: dict[str, Any] = {
            flag: option
            for option in self.params
            for flag in option.opts
            if flag.startswith("-") and not getattr(option, "is_flag", False)
        }
        end = args.index("--") if "--" in args else len(args)
        given: dict[Any, list[str]] = {}
        words = iter(args[:end])
        for word in words:
            flag, equals, value = word.partition("=")
            if flag in valued:
                given.setdefault(valued[flag], []).append(value if equals else next(words, ""))
        joined = []
        for option, values in given.items():
            if option.multiple or len(set(values)) == 1:
                continue
            # A live stream has one source of markers, and a file any number.
            if option.name in _LISTS or (option.name == "markers" and self.name != "run"):
                joined.append(f"{max(option.opts, key=len)}={','.join(values)}")
            else:
                notice(
                    f"{max(option.opts, key=len)} is given twice. The last counts: {values[-1]}."
                )
        return super().parse_args(ctx, [*args[:end], *joined, *args[end:]])

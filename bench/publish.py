"""Runs benchmarks, and writes their tables into docs/speed.md and docs/accuracy.md.

A table there follows a comment such as ``<!-- table 2 of bench/commands.py DATA -->``.
"""

import argparse
import re
import shlex
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "docs" / "speed.md", ROOT / "docs" / "accuracy.md"]
TABLE = r"(?:^\|.*\n)+"
MARKED = re.compile(rf"^<!-- table (\d+) of (.+) -->\n\n({TABLE})", re.MULTILINE)


def tables_of(command: str, data: Path) -> list[str]:
    words = [word.replace("DATA", str(data)) for word in shlex.split(command)]
    done = subprocess.run([sys.executable, *words], cwd=ROOT, stdout=subprocess.PIPE, text=True)
    print(done.stdout, flush=True)
    return re.findall(TABLE, done.stdout, re.MULTILINE)


def write(page: Path, command: str, tables: list[str]) -> None:
    text = page.read_text("utf-8")
    for mark in reversed([mark for mark in MARKED.finditer(text) if mark[2] == command]):
        if int(mark[1]) > len(tables):
            sys.exit(f"{command} printed no table {mark[1]}. {page.name} is as it was.")
        text = text[: mark.start(3)] + tables[int(mark[1]) - 1] + text[mark.end(3) :]
    page.write_text(text, "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of public EEG")
    parser.add_argument("names", nargs="*", help="run only the commands that hold one of these")
    options = parser.parse_args()
    for page in PAGES:
        for command in dict.fromkeys(mark[2] for mark in MARKED.finditer(page.read_text("utf-8"))):
            if any(name in command for name in options.names or [""]):
                write(page, command, tables_of(command, options.data.resolve()))
    print("Now check the sentences around the tables, and the README's figures.")


if __name__ == "__main__":
    main()

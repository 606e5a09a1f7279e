"""Joins sources into a few translation units for clang-tidy, and prints their paths: lint_units.py BUILD_FOLDER

Nearly all the time for a source goes to the headers that it shares with the others. So a unit first includes
what its sources include, and then each source, in a namespace of its own.
"""

import json
import re
import shlex
import sys
from pathlib import Path

# These reopen a namespace of a header, or set macros before an include.
APART = re.compile(r"hmtree/compiled/|tool/|hmtree_cli|io_tests|support/main\.cpp|allocation/main\.cpp")
INCLUDE = re.compile(r'^#include ([<"])(.*)[>"]', re.MULTILINE)
FLAG = re.compile(r"-isystem|-[DIW]|-std")
# Only the global main may leave out its return, so that warning is off from a source's main to its end.
EXCUSE_MAIN = r'#define main _Pragma("clang diagnostic ignored \"-Wreturn-type\"") main'


def headers_of(source: Path) -> list[str]:
    headers = []
    for bracket, name in INCLUDE.findall(source.read_text()):
        path = source.parent / name
        if name.endswith(".cpp"):
            headers += headers_of(path)
        else:
            headers.append(f'"{path}"' if bracket == '"' and path.exists() else f"<{name}>")
    return headers


def flags_of(command: str) -> list[str]:
    words = shlex.split(command.replace("-isystem ", "-isystem"))
    return [word for word in words if FLAG.match(word)]


def join(unit: Path, entries: list[dict[str, str]]) -> dict[str, str]:
    sources = [Path(entry["file"]) for entry in entries]
    lines = [f"#include {header}" for source in sources for header in headers_of(source)]
    lines.append(EXCUSE_MAIN)
    for i, source in enumerate(sources):
        lines += ["#undef LLVMFuzzerTestOneInput", f"#define LLVMFuzzerTestOneInput fuzz_target_{i}"]
        lines += ["#pragma clang diagnostic push", f"namespace source_{i} {{"]
        lines += [f'#include "{source}"', "}", "#pragma clang diagnostic pop"]
    unit.write_text("\n".join(lines) + "\n")
    flags = dict.fromkeys(flag for entry in entries for flag in flags_of(entry["command"]))
    command = shlex.join(["clang++", *flags, "-c", str(unit)])
    return {"directory": str(unit.parent), "file": str(unit), "command": command}


def main() -> None:
    database = Path(sys.argv[1], "compile_commands.json").resolve()
    # A file that is built several ways is checked once.
    entries = {entry["file"]: entry for entry in json.loads(database.read_text())}
    apart = [entries.pop(file) for file in list(entries) if APART.search(file)]
    groups: dict[str, list[dict[str, str]]] = {}
    for entry in entries.values():
        groups.setdefault("compiled" if "-DHMTREE_COMPILED" in entry["command"] else "header_only", []).append(entry)
    folder = database.parent / "units"
    folder.mkdir(exist_ok=True)
    units = [join(folder / f"{name}.cpp", group) for name, group in groups.items()] + apart
    (folder / database.name).write_text(json.dumps(units))
    print("\n".join(unit["file"] for unit in units))


if __name__ == "__main__":
    main()

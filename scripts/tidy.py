#!/usr/bin/python3
"""Run clang-tidy on many files in a fraction of the usual time.

usage: tidy.py BUILD_DIR FILE.cpp...

Nearly all of clang-tidy's time goes into the standard headers, anew for each file. So files are
checked in groups, each as one translation unit. Private names of two files may clash there, so a
group can only clear a file: one that draws a message is tried again in a smaller group, and only
what it draws alone is reported.
"""
from __future__ import annotations

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
GROUP_SIZES = (32, 12, 4, 1)
MESSAGE = re.compile(r"^(\S+?):\d+:\d+: (?:fatal error|error|warning): .*$", re.MULTILINE)


class Outcome(NamedTuple):
    suspects: list[Path]
    findings: list[str]


def flags_by_file(build: Path) -> dict[Path, list[str]]:
    """The include paths and macros with which each file is compiled."""
    flags = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"].replace("-isystem ", "-isystem"))
        flags[Path(entry["file"]).resolve()] = [
            word for word in words if word.startswith(("-I", "-isystem", "-D"))]
    return flags


def clang_tidy(source: Path, flags: list[str], *options: str) -> tuple[bool, str]:
    """Whether the source is clean, and the messages. Compiler warnings are left to the build."""
    done = subprocess.run(
        ["clang-tidy-16", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", *options, str(source),
         "--", "-std=c++20", "-w", "-ferror-limit=0", f"-I{ROOT / 'lib'}", *flags],
        capture_output=True, text=True, errors="replace", check=False)
    return done.returncode == 0, done.stdout or done.stderr


def check_group(files: list[Path], flags: dict[Path, list[str]]) -> Outcome:
    merged = list(dict.fromkeys(flag for file in files for flag in flags.get(file, [])))
    if len(files) == 1:
        clean, output = clang_tidy(files[0], merged)
        return Outcome([], [] if clean else [output])

    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as unit:
        for index, file in enumerate(files):
            unit.write(f'#define main main_{index}\n#include "{file}"  // NOLINT\n#undef main\n')
        unit.flush()
        clean, output = clang_tidy(Path(unit.name), merged,
                                   f"--header-filter=^{re.escape(str(ROOT))}/")
    messages = [(Path(match[1]), match[0]) for match in MESSAGE.finditer(output)]
    elsewhere = [text for path, text in messages if path not in files]
    cut_short = "file not found" in output or (not clean and not messages)
    if cut_short or any("[clang-diagnostic-error]" in text for text in elsewhere):
        return Outcome(files, [])
    # A header reads the same in any company, but for declaring what another file did before it.
    return Outcome([file for file in files if any(path == file for path, _ in messages)],
                   [text for text in elsewhere if "redundant-declaration" not in text])


def groups_of(files: list[Path], size: int) -> list[list[Path]]:
    """Even groups. Each takes every n-th file, since neighbours are the likeliest to clash."""
    groups = []
    for top in sorted({file.relative_to(ROOT).parts[0] for file in files}):
        members = [file for file in files if file.relative_to(ROOT).parts[0] == top]
        count = -(-len(members) // size)
        groups += [members[start::count] for start in range(count)]
    return groups


def main() -> int:
    if len(sys.argv) < 3:
        print(__doc__, file=sys.stderr)
        return 2
    flags = flags_by_file(Path(sys.argv[1]))
    files = sorted(Path(name).resolve() for name in sys.argv[2:])
    findings: set[str] = set()
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for size in GROUP_SIZES:
            groups = groups_of(files, size)
            if groups:
                print(f"clang-tidy: {len(files)} files in {len(groups)} groups", flush=True)
            outcomes = list(pool.map(lambda group: check_group(group, flags), groups))
            files = sorted(file for outcome in outcomes for file in outcome.suspects)
            findings.update(text for outcome in outcomes for text in outcome.findings)
    for finding in sorted(findings):
        print(finding)
    return 1 if findings else 0


if __name__ == "__main__":
    sys.exit(main())

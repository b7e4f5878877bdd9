"""unjudged.py LIBRARY JUDGED LIBC: prints libc's functions that are neither wrapped nor judged.

With --absent for JUDGED, it prints those of the library that libc lacks.
"""

import re
import subprocess
import sys
from pathlib import Path

# Before glibc 2.34 these held a part of it.
COMPANIONS = ["libanl.so.1", "libdl.so.2", "libpthread.so.0", "librt.so.1", "libutil.so.1"]
PREFIXES = "_*(isoc99_|isoc23_|libc_|xpg_)?"
SUFFIXES = "(64|_chk|_unlocked|_r|_l)*"


def functions_of(path: Path) -> set[str]:
    listing = subprocess.run(
        ["readelf", "--dyn-syms", "--wide", path], check=True, capture_output=True, text=True
    ).stdout
    rows = re.findall(r"\bI?FUNC +\w+ +\w+ +(?:\[\w+\] +)?\d+ +(\w+)(\S*)", listing)
    return {name for name, version in rows if "PRIVATE" not in version}


def main() -> None:
    library, judged, libc = map(Path, sys.argv[1:])
    parts = [libc.with_name(name) for name in COMPANIONS if libc.with_name(name).exists()]
    exported = functions_of(libc).union(*map(functions_of, parts))
    if "strlen" not in exported:
        sys.exit(f"{libc} is not a libc")
    if str(judged) == "--absent":
        print(*sorted(functions_of(library) - exported), sep="\n")
        return
    words = re.sub("#.*", "", judged.read_text()).split()
    pattern = re.compile(f"{PREFIXES}({'|'.join(words)}){SUFFIXES}")
    for name in sorted(exported - functions_of(library)):
        if not pattern.fullmatch(name):
            print(name)


main()

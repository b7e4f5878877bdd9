#!/bin/bash
# workload.sh prepare|run NAME FOLDER: work whose repeats are across processes.
#   compile  8 runs of the C++ preprocessor, with the standard library behind six empty -I folders
#   epochs   6 shuffled passes over 1,000 files of 8 to 110 KB, each by two new workers
#   imports  6 starts of Python that import numpy and pandas
# REPEATS replaces those sixes. These go once through one file, of MEGABYTES or 600:
#   weights  by a mapping
#   read     by one read
#   lines    by stdio, 4 KiB at a time. Its file is a quarter of the size
# `prepare` exits with 77, and prints what is missing, if the work cannot be done here.
set -euo pipefail
python=/usr/bin/python3
folder=$3
repeats=${REPEATS:-6}
megabytes=${MEGABYTES:-600}

missing() {
    echo "$1 is not installed"
    exit 77
}

prepare_compile() {
    local index=0 headers
    command -v g++ >/dev/null || missing g++
    mkdir -p "$folder"/{a..f}
    while read -r headers; do
        cp -RL "$headers" "$folder/library$((index++))"
    done < <(g++ -xc++ -E -v /dev/null 2>&1 | grep -E '^ /.*/c\+\+/' | grep -v backward)
}

run_compile() {
    local options=() each
    for each in "$folder"/{{a..f},library{0,1}}; do
        options+=(-I "$each")
    done
    for each in {1..8}; do
        g++ -nostdinc++ "${options[@]}" -E -P -xc++ - <<<"#include <algorithm>
            #include <iostream>
            #include <map>
            #include <string>
            #include <vector>" | cksum
    done
}

prepare_epochs() {
    local sample
    [[ -x $python ]] || missing python3
    mkdir -p "$folder"/class{0..9}
    for ((sample = 0; sample < 1000; sample++)); do
        head -c $((8000 + sample * 7919 % 1000 * 102)) /dev/urandom >"$folder/class$((sample % 10))/$sample"
    done
}

run_epochs() {
    "$python" -S - "$folder" "$repeats" <<'END'
import glob, multiprocessing, random, sys, zlib

def checksum(name):
    with open(name, "rb") as sample:
        return zlib.crc32(sample.read())

samples = sorted(glob.glob(sys.argv[1] + "/*/*"))
for epoch in range(int(sys.argv[2])):
    with multiprocessing.get_context("fork").Pool(2) as workers:
        order = random.Random(epoch).sample(samples, len(samples))
        print(sum(workers.imap_unordered(checksum, order, 16)))
END
}

prepare_imports() {
    local paths
    paths=$("$python" -B -c 'import sys, numpy, pandas
for name in {"numpy", "pandas", "dateutil", "pytz", "six"} & set(sys.modules):
    print(getattr(sys.modules[name], "__path__", None) and sys.modules[name].__path__[0]
          or sys.modules[name].__file__)' 2>/dev/null) || missing python3-pandas
    mkdir -p "$folder"
    xargs -d '\n' cp -a -t "$folder" <<<"$paths"
}

run_imports() {
    for _ in $(seq "$repeats"); do
        PYTHONPATH=$folder "$python" -BS -c 'import numpy, pandas; print(numpy.__version__)'
    done
}

prepare_weights() {
    [[ -x $python ]] || missing python3
    mkdir -p "$folder"
    head -c "${megabytes}MB" /dev/urandom >"$folder/file"
}

run_weights() {
    "$python" -Sc 'import mmap, os, sys, zlib
print(zlib.crc32(mmap.mmap(os.open(sys.argv[1], os.O_RDONLY), 0, prot=mmap.PROT_READ)))' "$folder/file"
}

prepare_read() {
    prepare_weights
}

run_read() {
    "$python" -Sc 'import sys, zlib; print(zlib.crc32(open(sys.argv[1], "rb").read()))' "$folder/file"
}

prepare_lines() {
    mkdir -p "$folder"
    head -c "$((megabytes * 750 / 4))KB" /dev/urandom | base64 --wrap 1000 >"$folder/file"
}

run_lines() {
    sed -n '0~3p' "$folder/file" | cksum
}

"$1_$2"

#!/bin/bash
# On slow storage the first suggestion is the folder whose files the run's processes keep reading.
# shellcheck source=tests/support/sandbox.sh
. "${top_srcdir:?}/tests/support/sandbox.sh"
# shellcheck source=tests/suggest/common.sh
. "${top_srcdir:?}/tests/suggest/common.sh"
# shellcheck source=tests/support/mounts.sh
. "${top_srcdir:?}/tests/support/mounts.sh"
need python3 python3
python=$(python3 -c 'import sys; print(sys.executable)')

mkdir -p disk/{include/{a,b,c,d,e},env/package,data/{0..4},other,odd:name}
for i in {1..10}; do
    echo "int f$i(void);" >"disk/include/e/$i.h"
    echo "#include <$i.h>" >>main.c
    echo "VALUE = $i" >"disk/env/package/m$i.py"
    echo "from . import m$i" >>disk/env/package/__init__.py
    head -c 20K /dev/zero >"disk/data/$((i % 5))/$i"
done
echo 'VALUE = 0' | tee disk/env/single.py disk/other/file >disk/odd:name/file
cc -shared -o disk/other/libempty.so -x c /dev/null
mount_server disk slow
slow=$(realpath slow)

# thrice COMMAND...
thrice() {
    # shellcheck disable=SC2016  # for the inner shell
    ask --no-perf -- sh -c '"$@" && "$@" && "$@"' sh "$@"
}

thrice cc -E -I"$slow"/include/{a,b,c,d,e} main.c
expect_first compile "SACACHE_STABLE=$slow/include"
expect_json answer '.suggestions[0].reason | test("opens.*You promise that nothing outside the run")'

thrice env PYTHONPATH=slow/env "$python" -BS -c 'import package, single'
expect_first imports "SACACHE_STABLE=$slow/env"

ask --no-perf -- "$python" -S -c '
import multiprocessing, pathlib
paths = list(pathlib.Path("slow/data").glob("*/*"))
for epoch in range(4):
    with multiprocessing.get_context("fork").Pool(2) as pool:
        pool.map(pathlib.Path.read_bytes, paths)'
expect_first epochs "SACACHE_STABLE=$slow/data"

thrice "$repeat" 5 slow/data/0 list
expect_first 'listings by descriptor' "SACACHE_STABLE=$slow/data/0"
thrice "$repeat" 5 slow/other/file fread
expect_json answer '.suggestions[0].reason | test("[0-9] reads")'

# Each process makes each call once, so all that repeats is across processes.
thrice "$python" -S -c 'import os
os.stat("slow/other/file"), os.listdir("slow/other"), open("slow/other/file", "rb", 0).read(1)'
expect_json answer '.suggestions[0].reason | test(": 2 opens .*, 2 reads .*, 2 listings .*, 2 lookups")'
if printf '%s\n' 'glibc 2.35' "$(getconf GNU_LIBC_VERSION)" | sort -CV; then
    thrice "$repeat" 1 slow/other/libempty.so dlopen
    expect_json answer '[.suggestions[].variable] == ["SACACHE_STABLE", "SACACHE_LIBRARIES"]'
    expect_json answer 'any(.suggestions[]; .reason | test("loaded a library again 2 times"))'
fi

# Folders are named where they really are, and two rather than all that lies round them.
ln -s slow/data/1/1 link
# shellcheck disable=SC2016  # for the inner shell
thrice sh -c 'cd slow/env && cat ../other/file ../other/file "$OLDPWD/link" "$OLDPWD/link"'
expect_json answer ".suggestions[0].value | split(\":\") | sort == [\"$slow/data/1\", \"$slow/other\"]"
thrice "$repeat" 5 slow/odd:name/file fread
expect_first 'a name that the list cannot hold' "SACACHE_STABLE=$slow"

ask --no-perf -- cat slow/data/*/*
expect_first 'one pass' none
thrice "$repeat" 2000 disk/other/file fread
expect_json answer 'all(.suggestions[]; .variable != "SACACHE_STABLE")'

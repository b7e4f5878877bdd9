#!/bin/bash
# What numpy.memmap and Python's mmap have touched in one run, the next has for free.
# shellcheck source=tests/agent/common.sh
. "${top_srcdir:?}/tests/agent/common.sh"

python=/usr/bin/python3
"$python" -c 'import numpy' 2>/dev/null || skip "numpy is not installed (Debian package python3-numpy)"
make_files 6M run-r run-c alone-r alone-c
start_server

program='import numpy, sys; print(numpy.memmap(sys.argv[1], "u4", sys.argv[2]).sum())'
for runner in run alone; do
    for mode in r c; do
        file=$runner-$mode
        "$runner" "$python" -c "$program" "$slow/$file" $mode >first
        expect_equal "bytes for $file" 0 "$(count bytes "$runner" "$python" -c "$program" "$slow/$file" $mode)"
        expect_equal "the sums of $file" "$("$python" -c "$program" "source/$file" $mode)" "$(sort -u first output)"
    done
done

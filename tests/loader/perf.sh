#!/bin/bash
# perf names the functions of a library that was loaded from a named table's copy.
# shellcheck source=tests/loader/common.sh
. "${top_srcdir:?}/tests/loader/common.sh"

need perf linux-perf
record=(perf record -o perf.data --quiet --no-buildid --no-buildid-cache -e cpu-clock:u -F 2000)
"${record[@]}" true 2>errors || skip "perf cannot record here: $(head -n 1 errors)"
plugin source/busy.so 1 -DSPINS=50000000
age_files
fill_store

"${record[@]}" env LD_PRELOAD="$fake_clock" \
    "$sacache" run --quiet --stable "$slow" --libraries -- \
    "$host" open "$slow/busy.so" copies copies >output
expect_copies "under perf" busy.so
DEBUGINFOD_URLS='' perf report -i perf.data --stdio --sort dso,symbol >profile 2>errors
grep -qE 'busy\.so +\[\.\] value' profile || fail "perf does not name the function: $(cat profile errors)"

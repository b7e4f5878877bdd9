#!/bin/bash
# What one process wrote before it told another, by any channel, the other's next read sees.
# TEST_SEED chooses another run, TEST_CHANNELS some channels, and TEST_LIBRARY another build.
# shellcheck source=tests/support/common.sh
. "${top_srcdir:?}/tests/support/common.sh"
# shellcheck source=tests/support/scenarios.sh
. "$top_srcdir/tests/support/scenarios.sh"
program=$top_builddir/tests/barriers/turns
library=${TEST_LIBRARY:-$library}
stale=3

prepare() {
    "$program" --prepare
}

on_default() {
    cached "$program" "$1"
}

# With no TTL to run out, only the channel can make a read fresh.
on_eager() {
    cached SACACHE_ADAPT=0 SACACHE_TTL=inf "$program" "$1"
}

prepare
age_files
on_eager silence 2>errors && status=0 || status=$?
((status != 77)) || skip "$(<errors)"
((status == stale)) ||
    fail "with no channel the read must be stale, or the others prove nothing: status $status $(<errors)"

channels=${TEST_CHANNELS:-$("$program" --list | cut -d ' ' -f 1 | grep -vx silence)}
SCENARIO="^($(xargs <<<"$channels" | tr ' ' '|')) "
scenarios_at_once=2
run_scenarios "$program" eager default

#!/bin/bash
# Runs every scenario (see scenarios/scenario.h) without the library and under it. Both print the same.
# shellcheck source=tests/support/common.sh
. "${top_srcdir:?}/tests/support/common.sh"
# shellcheck source=tests/support/scenarios.sh
. "$top_srcdir/tests/support/scenarios.sh"
program=${scenario_program:-$top_builddir/tests/reads/scenarios/scenarios}
use_fake_clock

prepare() {
    "$program" --prepare
}

on_plain() {
    env LD_PRELOAD="$fake_clock" "${@:2}" "$program" "$1" <a
}

on_cached() {
    cached SACACHE_TTL=inf SACACHE_ADAPT=0 "${@:2}" "$program" "$1" <a
}

run_scenarios "$program" plain cached

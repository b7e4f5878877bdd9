#!/bin/bash
# run.sh [SACACHE]: from a profile to the function worth memoizing, its prototype, and the gain.
# shellcheck source=examples/compare.sh
. "$(dirname "$0")/../compare.sh"
need perf linux-perf
need_gsl

# profile [VARIABLE=VALUE]...: prints the functions with most time in and under them. cpu-clock
# needs no hardware counters, dwarf no frame pointers, and --user-callchains no privileges.
profile() {
    perf record --quiet --no-buildid-cache -e cpu-clock:u -F 1000 --call-graph dwarf,4096 \
        --user-callchains -- env "$@" ./intervals >/dev/null ||
        die "perf cannot record: 'sysctl kernel.perf_event_paranoid' must be 2 or less"
    perf report -i perf.data --stdio --children --no-inline --sort symbol --call-graph none 2>/dev/null |
        awk '/%/ && $3 == "[.]" && $4 !~ /^(_start|__libc_start|0x)/ && shown++ < 6 {
            printf "%8s %8s  %s\n", $1, $2, $4 }'
}

compile -o intervals "$here/intervals.c" -lgsl -lgslcblas -lm

echo '== 1. Where the time goes: with callees, and alone'
profile | tee profile.txt

printf '\n== 2. The first function of a shared library, as its header declares it\n'
function=$(awk '$3 ~ /^gsl_/ { print $3; exit }' profile.txt)
prototype=$("$sacache" prototype gsl/gsl_cdf.h "${function:-none}") ||
    die "the profile shows no function of <gsl/gsl_cdf.h>"
echo "$prototype"

printf '\n== 3. The gain\n'
compare "$prototype" ./intervals

printf '\n== 4. Where the time goes now\n'
profile SACACHE_FUNCTIONS="$prototype" LD_PRELOAD="$library"

#!/bin/bash
# The static probes fire once for each event that the log counts. gdb can watch them without root.
# shellcheck source=tests/functions/common.sh
. "${top_srcdir:?}/tests/functions/common.sh"
need readelf binutils

# perf can join the sites of a probe only if their arguments are alike, and it drops a constant.
readelf -n "$library" | awk '/Name:/ { name = $2 } /Arguments:/ { $1 = name; print }' |
    sed -E 's/@[^$ ][^ ]*//g' | sort -u >sites
expect_equal "the probes and their arguments' sizes" "evict 4,hit 8 4,miss 8 4,rehash 8" \
    "$(paste -sd , sites)"

need gdb gdb

debug() {
    gdb -nx -batch -iex 'set debuginfod enabled off' -iex 'set auto-load off' "$@"
}

debug -ex run /bin/true 2>&1 | grep 'exited normally' || skip "gdb cannot run a program here"
compile_subject phases
settings=(SACACHE_FUNCTIONS='uint64_t churn(uint64_t, int)' SACACHE_ENTRIES=8 SACACHE_WAYS=8
    SACACHE_REHASH_PERIOD=13 SACACHE_SEED=1 SACACHE_ADAPT=0)

# fired [VARIABLE=VALUE]...: prints how often each probe did.
fired() {
    local probe
    {
        printf 'set environment %s\n' LD_PRELOAD="$library" "${settings[@]}" "$@"
        printf '%s\n' 'set startup-with-shell off' 'tbreak main' 'run probed'
        for probe in hit miss evict rehash; do
            printf '%s\n' "break -probe-stap sacache:$probe" commands "echo fired $probe\\n" continue end
        done
        echo continue
    } >script
    debug -x script ./phases >output 2>&1 || fail "gdb failed: $(cat output)"
    for probe in hit miss evict rehash; do
        grep -c "^fired $probe" output || true
    done | xargs
}

logged=$(fired SACACHE_LOG=log.json)
expect_json log.json '.totals | .hits == 8 and .misses == 14 and .evictions >= 6 and .rehashes == 1'
expect_equal "hits, misses, evictions and rehashes" \
    "$(jq '.totals | .hits, .misses, .evictions, .rehashes' log.json | xargs)" "$logged"
expect_equal "the same without a log" "$logged" "$(fired)"

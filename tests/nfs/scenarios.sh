#!/bin/bash
# The scenarios of stable folders, with their files on NFS. To save time the protocols take them in
# turn, so name one in TEST_PROTOCOLS to give it all. TEST_SCENARIO is a pattern that picks some.
# shellcheck source=tests/nfs/cases.sh
. "${top_srcdir:?}/tests/nfs/cases.sh"

# The last two expect two listings of a large folder to be alike, and fail on NFS with no library.
left_out='^fuse_|^telling_and_seeking$|^a_listing_cut_short_is_not_kept$'
mapfile -t scenarios < <("$top_builddir/tests/stable/scenarios" --list | cut -d ' ' -f 1 |
    grep -vE "$left_out" | grep -E "${TEST_SCENARIO:-.}")
((${#scenarios[@]})) || fail "no scenario matches"

# These lock a read-only descriptor exclusively, which version 4 refuses.
only_on_v3='^(the_real_file_takes_its_place|no_clock_lock_or_child_refreshes|out_of_descriptors|doubt_detaches_no_copy)$'

stable_scenarios() {
    local i turn chosen=
    for i in "${!scenarios[@]}"; do
        turn=${protocols[i % ${#protocols[@]}]}
        [[ ! ${scenarios[i]} =~ $only_on_v3 ]] || turn=v3
        [[ $turn != "$protocol" ]] || chosen+="|${scenarios[i]}"
    done
    [[ ! $chosen ]] ||
        TMPDIR=$here SCENARIO="^(${chosen#|})( |$)" bash "$top_srcdir/tests/stable/scenarios.sh"
}

run_cases stable_scenarios

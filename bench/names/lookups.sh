#!/bin/bash
# getpwuid, getaddrinfo and stat of a missing path, beside the real call and a private nscd.
# The names come from /etc/passwd and /etc/hosts, the fastest service that there is to beat.
# shellcheck source=tests/support/sandbox.sh
source "${top_srcdir:?}/tests/support/sandbox.sh"
# shellcheck source=bench/support/common.sh
source "$top_srcdir/bench/support/common.sh"

PATH=$PATH:$top_builddir/toolchains/nscd/usr/sbin # where bootstrap unpacks it
lookups=$top_builddir/bench/names/lookups
groups=SACACHE_FUNCTIONS='stat;users;hosts'

# compare WORK BESIDE TARGET CALL ARGUMENT
compare() {
    local command=("$lookups" "$4" "$5" 30)
    side_by_side --self-timed "$1" "$2" "$3" "$(hit_ratio "$groups" "${command[@]}")" 31 \
        "${command[@]}" --vs "$preload" "$groups" "${command[@]}"
}

# compare_program WORK TARGET ROUNDS COMMAND...: timed whole, with reads cached as well.
compare_program() {
    local all="$groups;read"
    side_by_side "$1" 'no library' "$2" "$(hit_ratio "$all" "${@:4}")" "$3" \
        "${@:4}" --vs "$preload" "$all" "${@:4}"
}

# compare_names BESIDE TARGET
compare_names() {
    compare "\`getpwuid\`" "$1" "$2" getpwuid 0
    compare "\`getaddrinfo\` of localhost" "$1" "$2" getaddrinfo localhost
}

# Its clients read its cache through shared memory, which is nscd at its fastest.
beside_nscd() {
    local database server tries
    for database in passwd hosts; do
        printf "%s $database %s\n" enable-cache yes shared yes persistent no check-files no \
            positive-time-to-live 600
    done >nscd.conf
    mkdir -p /run/nscd
    nscd --foreground --config-file nscd.conf 2>nscd.errors &
    server=$!
    for ((tries = 0; tries < 100; tries++)); do
        ! nscd --config-file nscd.conf --statistics &>/dev/null || break
        sleep 0.05
    done
    if ((tries < 100)); then
        compare_names nscd '>=1' &
        wait $! || tries=failed
    else
        not_measured 'Lookups beside nscd' "nscd does not start: $(head -n 1 nscd.errors)"
    fi
    kill "$server" 2>/dev/null || true
    wait "$server" || true
    [[ $tries != failed ]]
}

on_fuse() {
    compare "\`stat\` of a missing path on FUSE" 'the real call' '>=50' stat "$PWD/mount/missing"
}

compare "\`stat\` of a missing path, local disk" 'the real call' '>=' stat "$PWD/missing"
compare "\`stat\` of paths that never recur" 'no library' '<=1.05' stat-once -
compare "\`stat\` of each path just twice" 'no library' '<=1.03' stat-twice -
compare_program "\`du\` of /usr/include, with all four groups" '<=' 301 du -s /usr/include
compare_program "\`grep -r\` in /usr/include, with all four groups" '<=1.05' 61 \
    grep -rc sacache_absent /usr/include "$0"
if [[ ! $sandboxed ]]; then
    not_measured "Users, hosts, and \`stat\` on FUSE" 'cannot make private namespaces'
    exit
fi
(with_fuse store mount direct_io on_fuse >rows) || [[ $? == 77 ]]
sed "s/^skipped: \(.*\)/$(not_measured "\`stat\` on FUSE" '\1')/" rows
compare_names 'the real call' '>=50'
compare "\`getpwuid\` of users that never recur" 'no library' '<=1.05' getpwuid-once -
if [[ -x /usr/bin/python3 ]]; then
    compare_program "The script of \`examples/python\`" '>=' 5 \
        /usr/bin/python3 -B "$top_srcdir/examples/python/audit.py"
fi
if command -v nscd >/dev/null && ((EUID == 0)); then
    beside_nscd
else
    not_measured 'Lookups beside nscd' 'needs root and nscd'
fi

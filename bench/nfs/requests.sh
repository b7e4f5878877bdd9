#!/bin/bash
# Counts the requests that the job of tests/nfs/training.sh makes on the kernel's NFS client. A cold
# client has just mounted. A warm one has run the job without the cache, and has forgotten nothing.
# shellcheck source=tests/nfs/cases.sh
. "${top_srcdir:?run this through make bench-nfs}/tests/nfs/cases.sh"
# shellcheck source=tests/nfs/training.sh
. "$top_srcdir/tests/nfs/training.sh"

# next_run WHEN COMMAND...
next_run() {
    run_stable "$here/env:$here/data" --revalidate "$1" -- "${@:2}"
}

first_run() {
    rm -rf "${SACACHE_SHARE_DIR:?}"/*
    next_run start "$@"
}

count() {
    requests "$@" "${train[@]}" "$here"
    cmp -s right "$scratch/output" || fail "the output differs with $*"
}

# measure ROW LAUNCHER...: adds two cells to that row.
measure() {
    local cold warm
    mount_here
    cold=$(count "${@:2}")
    mount_here
    count uncached >/dev/null
    warm=$(count "${@:2}")
    rows[$1]+=" $cold | $warm |"
}

SACACHE_SHARE_DIR=$(mktemp -d /dev/shm/tables.XXXXXX)
export SACACHE_SHARE_DIR
# shellcheck disable=SC2016  # Markdown's backquotes
rows=('| Without the cache |' '| Default settings |' '| `--stable`, first run |'
    '| Next run, `--revalidate start` |' '| Next run, `--revalidate never` |')
heading='| Requests |' rule='|---|'
for each in "${protocols[@]}"; do
    use_protocol "$each"
    [[ -e right ]] || { prepare_training "$served" && "${train[@]}" "$served" >right; }
    heading+=" ${each//-/ }, cold | warm |" rule+='--:|--:|'
    measure 0 uncached
    measure 1 by_default
    measure 2 first_run
    measure 3 next_run start
    measure 4 next_run never
done
printf '%s\n' "Linux $(uname -r), as client and server" '' "$heading" "$rule" "${rows[@]}"

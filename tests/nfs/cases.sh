# shellcheck shell=bash
# What the tests on NFS have in common. Source it first.
# shellcheck disable=SC2034  # the variables are for the tests
# shellcheck source=tests/nfs/server.sh
. "${top_srcdir:?run this through make check-nfs}/tests/nfs/server.sh"
client=$top_builddir/tests/nfs/client
export SACACHE_MEMORY=32M

# The ways to run a program that name no stable folder. The first shows what is right.
modes=(uncached by_default eagerly sharing)
uncached() { "$@"; }
by_default() { cached "$@"; }
eagerly() { cached SACACHE_ADAPT=0 SACACHE_TTL=inf SACACHE_FUNCTIONS='read;stat' "$@"; }
sharing() { eagerly SACACHE_SHARE=ordinary "$@"; }

# run_stable FOLDER [OPTION]... -- COMMAND...: one run, on a table that lasts as long as the case.
run_stable() {
    "$sacache" run --quiet --share stable --stable "$@"
}

# expect_at_most WHAT LIMIT ACTUAL
expect_at_most() {
    (($3 <= $2)) || fail "$1: expected at most $2, got $3"
}

# run_cases FUNCTION...: each under each protocol, with an empty export, fresh mounts and no tables.
# TEST_CASES is a pattern that picks some, and TEST_PROTOCOLS a list.
run_cases() {
    local each name start failed=()
    for each in "${protocols[@]}"; do
        for name; do
            [[ $name =~ ${TEST_CASES:-.} ]] || continue
            start=$SECONDS
            use_protocol "$each"
            SACACHE_SHARE_DIR=$(mktemp -d /dev/shm/tables.XXXXXX)
            export SACACHE_SHARE_DIR
            # As a job of its own, it still stops at its first error.
            (cd "$(mktemp -d -p "$scratch")" && "$name") &
            wait $! && echo "passed $name on $each ($((SECONDS - start)) s)" || failed+=("$name/$each")
            (($(</proc/fs/nfsd/threads))) || start_server
            findmnt -rn -o TARGET | grep ^/mnt/ | sort -r | xargs -r -n 1 umount -l
            rm -rf "${served:?}"/* "$SACACHE_SHARE_DIR"
        done
    done
    expect_equal "the cases that failed" "" "${failed[*]}"
}

# write_digit FILE DIGIT: a file for client.c.
write_digit() {
    printf '%s%8191s' "$2" '' >"$1"
}

# seen COMMAND...: its lines, as one.
seen() {
    "$@" | paste -sd ' '
}

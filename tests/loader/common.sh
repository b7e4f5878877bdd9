# shellcheck shell=bash
# For the tests of --libraries: $slow is a FUSE mount of ./source, and $memory holds the shares.
# shellcheck source=tests/support/sandbox.sh
. "${top_srcdir:?}/tests/support/sandbox.sh"
# shellcheck source=tests/support/common.sh
. "$top_srcdir/tests/support/common.sh"
# shellcheck source=tests/support/mounts.sh
. "$top_srcdir/tests/support/mounts.sh"

need_sandbox
printf '%s\n' 'glibc 2.35' "$(getconf GNU_LIBC_VERSION)" | sort -C -V || skip "needs glibc 2.35"
unset LD_AUDIT GLIBC_TUNABLES

slow=$scratch/slow
memory=$scratch/memory
host=$scratch/host
mkdir source memory
mount -t tmpfs tmpfs memory
export SACACHE_SHARE_DIR=$memory
SLOWFS_DELAY=300 SLOWFS_INODES=1 SLOWFS_REQUESTS=$scratch/requests mount_slowfs source "$slow"

# build_host FILE [FLAG]...
build_host() {
    cc -D_GNU_SOURCE "$top_srcdir/tests/loader/host.c" -o "$@" -ldl
}
build_host "$host"

# plugin FILE VALUE [FLAG]...
plugin() {
    mkdir -p "$(dirname "$1")"
    cc -D_GNU_SOURCE -g -shared -fPIC -DVALUE="$2" "$top_srcdir/tests/loader/plugin.c" -o "$1" \
        "${@:3}" -ldl
}

# served [OPTION]... [--] COMMAND...
served() {
    LD_PRELOAD=$fake_clock "$sacache" run --quiet --stable "$slow" --libraries "$@"
}

# From here on `served` is on a named table, whose store holds all files. So a first dlopen finds a copy.
fill_store() {
    export SACACHE_SHARE=kept
    served -- find "$slow" -type f -exec cksum {} + >/dev/null
}

requests() {
    slowfs_requests "$scratch/requests"
}

# expect_copies WHAT NAMES: the last `copies` step saw these, sorted.
expect_copies() {
    expect_equal "$1: the libraries loaded from copies" "$2" \
        "$(sed 's|.*/||' "$scratch/copies" | sort | xargs)"
}

# alike WHAT COPIES COMMAND...: a host prints what it does uncached, and ends with those copies.
alike() {
    local what=$1 copies=$2
    shift 2
    "$@" list "$slow" descriptors - >"$scratch/expected" 2>&1 || fail "$what: $(cat "$scratch/expected")"
    served -- "$@" list "$slow" descriptors - copies "$scratch/copies" >"$scratch/actual" 2>&1 || true
    diff "$scratch/expected" "$scratch/actual" || fail "$what: uncached (<) and served (>) differ"
    expect_copies "$what" "$copies"
}

copy_files() {
    find "$memory" -path '*.names/*' -type f -printf '%f\n' | sort | xargs
}

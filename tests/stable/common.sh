# shellcheck shell=bash
# What the tests of stable folders have in common. Their named tables end with the script.
# shellcheck source=tests/support/sandbox.sh
. "${top_srcdir:?run this through make check}/tests/support/sandbox.sh"
# shellcheck source=tests/support/common.sh
. "$top_srcdir/tests/support/common.sh"
# shellcheck source=tests/support/mounts.sh
. "$top_srcdir/tests/support/mounts.sh"

SACACHE_SHARE_DIR=$(mktemp -d /dev/shm/sacache-test.XXXXXX) || skip "/dev/shm cannot be written"
export SACACHE_SHARE_DIR
trap 'cd / && unmount_all && rm -rf "$scratch" "$SACACHE_SHARE_DIR"' EXIT

# member [VARIABLE=VALUE]... COMMAND...: with ./s stable, on the table named by $share. It makes copies
# on a local disk too.
member() {
    cached SACACHE_STABLE="$PWD/s" SACACHE_SHARE="${share:-test}" SACACHE_ADAPT=0 "$@"
}

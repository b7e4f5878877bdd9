# shellcheck shell=bash
# What the test scripts of shared tables have in common.
# shellcheck source=tests/command/common.sh
. "${top_srcdir:?run this through make check}/tests/command/common.sh"

# shellcheck disable=SC2034  # for the scripts that source this one
member=$top_builddir/tests/sharing/member first_block=0x100000000

SACACHE_SHARE_DIR=$(mktemp -d /dev/shm/sacache-test.XXXXXX) || skip "/dev/shm cannot be written"
export SACACHE_SHARE_DIR
trap 'cd / && rm -rf "$scratch" "$SACACHE_SHARE_DIR"' EXIT

# expect_one_line TEXT: in the file err.
expect_one_line() {
    expect_text err "$1"
    expect_equal "the lines of $(cat err)" 1 "$(wc -l <err)"
}

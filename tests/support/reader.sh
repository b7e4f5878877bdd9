# shellcheck shell=bash
# For the scripts that drive reader.c.
# shellcheck source=tests/support/common.sh
. "${top_srcdir:?}/tests/support/common.sh"
need jq jq
reader=$top_builddir/tests/support/reader

# make_file NAME BLOCKS
make_file() {
    head -c $(($2 * 4096)) /dev/urandom >"$1"
}

# logged [VARIABLE=VALUE]... STEP...: reads the same as with no library, and leaves log.json.
logged() {
    local settings=()
    while [[ $1 == *=* ]]; do
        settings+=("$1")
        shift
    done
    rm -f log.json
    expect_equal "the checksum of $*" "$("$reader" "$@")" \
        "$(cached SACACHE_LOG=log.json SACACHE_SEED=1 "${settings[@]}" "$reader" "$@" 2>errors)"
}

expect_silence() {
    expect_equal "standard error" "" "$(<errors)"
}

# expect_one_line TEXT
expect_one_line() {
    expect_text errors "$1"
    expect_equal "lines on standard error" 1 "$(wc -l <errors)"
}

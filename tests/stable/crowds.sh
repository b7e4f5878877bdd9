#!/bin/bash
# Members by the dozen, a tree that outgrows the table, and members that are killed or stopped.
# shellcheck source=tests/stable/common.sh
. "${top_srcdir:?}/tests/stable/common.sh"
crowd=$top_builddir/tests/stable/crowd
signals=${SIGNALS:-4000}

# read_together FILES MEMBERS PASSES: they check every byte. Sets `copies`, as a percentage.
read_together() {
    copies=$(member SACACHE_MEMORY=8M timeout 100 "$crowd" read "$@") || fail "reading $* failed"
}

# expect_copies PERCENT FILES MEMBERS PASSES
expect_copies() {
    read_together "${@:2}"
    echo "${share:?}: $copies% of the opens were copies"
    ((copies >= $1)) || fail "expected $1%"
}

mkdir s
"$crowd" make 5200
(($(du -sm --apparent-size s | cut -f 1) >= 80)) || fail "the tree is not ten times the table"

share=many
expect_copies 90 200 64 2

share=outgrown
read_together 5200 4 1
expect_text <("$sacache" share show --json outgrown | tr -d ' ') '"outgrown":true'
expect_copies 80 100 1 10

# The files outgrow the table, so that members are storing most of the time.
share=faults
member SACACHE_MEMORY=8M timeout 150 "$crowd" kill 1500 "$signals"
expect_copies 80 100 1 20

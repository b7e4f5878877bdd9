#!/bin/bash
# What a full store keeps, as programs see it, and what the log says of its index.
# shellcheck disable=SC2016  # for perl
# shellcheck source=tests/stable/common.sh
. "${top_srcdir:?}/tests/stable/common.sh"
need perl perl-base
need jq jq

# make_set NAME COUNT: of files of 64 KiB.
make_set() {
    mkdir -p "server/$1"
    head -c $(($2 * 65536)) /dev/urandom | split -b 65536 -a 3 -d - "server/$1/"
    cat "server/$1"/* | cksum >"$1.expected"
}
make_set old 150
make_set new 150
make_set env 50
make_set scan 600
age_files
SLOWFS_INODES=1 SLOWFS_REQUESTS=$scratch/requests mount_slowfs server s

stored() {
    cached SACACHE_STABLE="$PWD/s" SACACHE_STORE="$PWD/$store" SACACHE_STORE_SIZE=16M "$@"
}

# pass SET [VARIABLE=VALUE]...: prints how many of its files were fetched.
pass() {
    local before names=("server/$1"/*)
    before=$(slowfs_requests requests bytes)
    stored "${@:2}" cat "${names[@]/#server/s}" | cksum | cmp -s "$1.expected" || fail "$1 differs"
    echo $((($(slowfs_requests requests bytes) - before) / 65536))
}

# There is room for either set, and not for both.
store=displaced
expect_equal "an old set" "150 0 0" "$(pass old) $(pass old) $(pass old)"
expect_equal "the first pass of a new one" 150 "$(pass new)"
fetched=$(pass new)
((fetched > 30)) || fail "both sets fit: only $fetched were fetched"
fetched=$(pass new)
((fetched <= 15)) || fail "the third pass of a new set fetched $fetched of 150"

store=scanned
expect_equal "an environment" "50 0" "$(pass env) $(pass env)"
expect_equal "a scan" 600 "$(pass scan)"
expect_equal "the environment after it" 0 "$(pass env)"

# Used in every run, it also outlasts epochs over more than the store holds. Their tables are
# private, since one that grows in the store takes its room from the idlest files.
for _ in {1..4}; do
    pass scan SACACHE_SHARE=off >/dev/null
    expect_equal "the environment between epochs" 0 "$(pass env SACACHE_SHARE=off)"
done

# A read of a part asks the table only for the index. So all that more rounds add to the log is that.
store=indexed
read_parts() {
    stored SACACHE_SHARE=off SACACHE_ENTRIES=1024 SACACHE_WAYS="$1" SACACHE_SEED=1 \
        SACACHE_LOG="$PWD/log.json" perl -e '@files = map { open my $file, "<", $_ or die; $file } <s/old/*>;
            for (1 .. shift) { sysseek $_, 0, 0 and sysread($_, $bytes, 8192) == 8192 or die for @files }' "$2"
}
read_parts 1 1
for ways in 1 1024; do
    read_parts $ways 1
    mv log.json once.json
    before=$(slowfs_requests requests bytes)
    read_parts $ways 11
    expect_equal "bytes fetched with $ways ways" "$before" "$(slowfs_requests requests bytes)"
    jq -s '.[0].totals as $once | .[1].totals | with_entries(.value -= $once[.key])' once.json log.json \
        >"added.$ways"
done
expect_json added.1 '.requests > 1300 and .conflict > 50'
expect_json added.1024 '.requests == 1500 and .conflict == 0'

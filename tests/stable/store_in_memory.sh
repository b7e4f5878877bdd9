#!/bin/bash
# The store beside a table in memory: its bound, its damage and its end.
# shellcheck source=tests/stable/common.sh
. "${top_srcdir:?}/tests/stable/common.sh"
need jq jq
crowd=$top_builddir/tests/stable/crowd
memory=$((8 << 20))

kept() {
    find "$SACACHE_SHARE_DIR" -path '*/.store-*/files/*' -type f "$@"
}

# read_files COUNT PASSES: by two members, which check every byte.
read_files() {
    member SACACHE_MEMORY=$memory "$crowd" read "$1" 2 "$2" >/dev/null
    local used
    used=$(du -s --block-size 1 --exclude '.changes-*' "$SACACHE_SHARE_DIR" | cut -f 1)
    ((used <= memory)) || fail "$used bytes are in use after $1 files"
}

usage() {
    "$sacache" share show --json test | jq ".$1"
}

mkdir s
"$crowd" make 1000
age_files

member SACACHE_MEMORY=$memory cat s/0/0 >/dev/null
expect_equal "copies of what was read once" 1 "$(kept | wc -l)"
read_files 100 2
expect_equal "copies" 100 "$(kept | wc -l)"
expect_equal "their modes" 400 "$(kept -printf '%m\n' | sort -u)"
(($(usage memory_used) > $(kept -printf '%s\n' | jq -s add))) || fail "they are not counted"
expect_equal "the files that are shown" 100 "$(usage store.files)"

# Whoever can write to one moves its time, or its size.
mapfile -t copies < <(kept)
chmod u+w "${copies[@]:0:60}"
for copy in "${copies[@]:0:30}"; do
    printf damaged! | dd of="$copy" conv=notrunc status=none
done
truncate -s 8 "${copies[@]:30:30}"
touch -d @1 "${copies[@]:30:30}"
chmod u-w "${copies[@]:0:60}"
read_files 100 1

read_files 300 2
expect_equal "what a table that can hold the files has dropped" 0 "$(usage bytes_dropped)"
read_files 1000 2
(($(usage store.used) > memory * 2 / 3)) || fail "a full store holds only $(usage store.used) bytes"
expect_equal "whether the disk is blamed" false "$(usage out_of_space)"

"$sacache" share clear test
read_files 10 2
"$sacache" share clear test
expect_equal "what is left after share clear" "" "$(find "$SACACHE_SHARE_DIR" -mindepth 2)"

read_files 10 2
rm "$SACACHE_SHARE_DIR"/*/test
"$sacache" run --quiet --share other -- true
expect_equal "copies of a table that was removed by hand" 0 "$(kept | wc -l)"

"$sacache" run --quiet --no-adapt --stable s -- "$crowd" read 10 1 3 >share_of_copies
expect_equal "the copies that a run's table gives" 66 "$(<share_of_copies)"
expect_equal "those that it keeps" 0 "$(kept | wc -l)"

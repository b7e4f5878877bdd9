#!/bin/bash
# sacache store, the folders that it refuses, and the sample of each format.
# shellcheck source=tests/support/common.sh
. "${top_srcdir:?}/tests/support/common.sh"
fill=$top_builddir/tests/contents/fill

# expect_refusal STATUS TEXT COMMAND...
expect_refusal() {
    local status=0
    "${@:3}" >out 2>err || status=$?
    expect_equal "the status of ${*:3}" "$1" "$status"
    expect_text err "$2"
}

expect_equal "files kept" 150 "$("$fill" cache $((8 << 20)) add 0 150 10000)"
expect_equal "parts kept" 1 "$("$fill" cache 0 add 700 1 1000000 300000)"
expect_equal "the folder's mode" 700 "$(stat -c %a cache)"
expect_equal "too large to keep" 0 "$("$fill" cache 0 add 800 1 20000000)"

"$sacache" store show --json cache >show.json
expect_json show.json '.size == 8388608 and .used <= .size and .files == 152 and .parts == 2'
expect_json show.json '.refusals.full == 1 and .damaged == 0'
expect_json show.json '[.folders[] | [.path, .files]] ==
    [["/data/0", 100], ["/data/1", 50], ["/data/7", 1], ["/data/8", 1]]'
expect_json show.json ".folders[0] | .held == 1000000 and .oldest <= .newest and .newest <= $(date +%s)"
"$sacache" store show cache >out
expect_text out "not kept   1, since the store is full of files in use"
grep -qE '^ +100 +976.6 KiB +[0-9]+ s +[0-9]+ s +/data/0$' out || fail "no row for /data/0: $(cat out)"

"$sacache" store list --json cache >list.json
expect_json list.json 'length == 152 and (.[0] | .path == "/data/0/0" and .whole and .size == 10000)'
expect_json list.json '.[150] | [.path, .size, .held, .whole] == ["/data/7/700", 1000000, 300000, false]'
"$sacache" store list cache >out
grep -qE 'KiB +whole +[0-9]+ s +/data/1/149$' out || fail "no row for a whole file: $(cat out)"

expect_equal check "152 checked, 0 damaged" "$("$sacache" store check cache)"
chmod u+w cache/files/*
: >"cache/files/$(jq -r '.[0].version' list.json)"
rm "cache/files/$(jq -r '.[1].version' list.json)"
echo harm | dd of="cache/files/$(jq -r '.[150].version' list.json).part" bs=1 seek=9000 \
    conv=notrunc status=none
! "$sacache" store check --json cache >check.json || fail "check passed a damaged store"
expect_json check.json '[.damaged[].path] == ["/data/0/0", "/data/0/1", "/data/7/700"]'
expect_equal "the next check" "150 checked, 0 damaged" "$("$sacache" store check cache)"
expect_equal "files left" 148 "$("$fill" cache 0 open 0 150 10000)"

"$sacache" store clear --json cache >clear.json
expect_json clear.json '. == {removed: 150, in_use: 0}'
expect_equal "what clear leaves" "files format ledger" "$(cd cache && echo files/* * | cut -d ' ' -f 2-)"
expect_equal "an empty list" "[]" "$("$sacache" store list --json cache)"

# Many folders are shown by their parent.
"$fill" many $((64 << 20)) add 0 2100 1 >/dev/null
"$sacache" store show --json many >show.json
expect_json show.json '[.folders[] | [.path, .files]] == [["/data", 2100]]'

# A sample has only what lasts from release to release. Git keeps no times, so they are listed.
for sample in "$top_srcdir"/tests/contents/samples/format-*/; do
    rm -rf sample && cp -R "$sample" sample && chmod -R u+w,go= sample
    while read -r stamp name; do
        touch -m -d "@$stamp" "sample/files/$name"
    done <sample/mtimes
    expect_equal "$sample" "3 checked, 0 damaged" "$("$sacache" store check sample)"
    expect_equal "its whole copies" 2 "$("$fill" sample 0 open 1 2 100)"
    expect_equal "its part" 1 "$("$fill" sample 0 read 3 1 9000 4200)"
done

expect_refusal 2 "show, list, check or clear is missing" "$sacache" store
expect_refusal 2 "'drop' is not show, list, check or clear" "$sacache" store drop cache
expect_refusal 2 "show takes one FOLDER" "$sacache" store show
expect_refusal 1 "cannot open it: No such file or directory" "$sacache" store show absent
expect_refusal 1 "cannot make it: No such file or directory" "$fill" absent/cache 0 add 0 1 1
expect_refusal 1 "Not a directory" "$sacache" store show list.json
mkdir -m 700 empty home && touch home/notes
expect_refusal 1 "it is not a store" "$sacache" store clear empty
expect_refusal 1 "has other files in it" "$fill" home 0 add 0 1 1
expect_equal "what refusals leave" "home/notes" "$(find empty home -mindepth 1)"
expect_refusal 1 "its size must be at least 256 KiB" "$fill" cache 1000 add 0 1 1
expect_refusal 1 "more than its whole file system" "$fill" cache $((1 << 60)) add 0 1 1
chmod 750 cache
expect_refusal 1 "it is open to other users" "$sacache" store show cache
chmod 700 cache
: >cache/format
expect_equal "with its format lost" 1 "$("$fill" cache 0 add 0 1 1)"
echo "sacache store 2" >cache/format
expect_refusal 1 "it has format 2, and this release knows only format 1" "$sacache" store show cache
if chown 12345 cache 2>/dev/null; then
    expect_refusal 1 "it belongs to another user" "$sacache" store show cache
fi

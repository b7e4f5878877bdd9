#!/bin/bash
# Copies spare the server, and never hide what a member of the run has changed.
# shellcheck disable=SC2016  # $ORIGIN is for the dynamic linker
# shellcheck source=tests/loader/common.sh
. "${top_srcdir:?}/tests/loader/common.sh"

plugin one.so 1
plugin two.so 2
touch -r one.so two.so
expect_equal "the sizes of the two versions" "$(stat -c %s one.so)" "$(stat -c %s two.so)"
plugin source/lib/libleaf.so 20 -DDEFINES=leaf
plugin other/libleaf.so 40 -DDEFINES=leaf
plugin source/top.so 3 -DNEEDS=leaf -Lsource/lib -lleaf -Wl,-rpath,'$ORIGIN:$ORIGIN/lib'
for name in plain written moved removed renamed replaced outside upgraded; do
    cp -p one.so "source/$name.so"
done
age_files
fill_store

values() {
    awk '$1 == "object" { print $2 "=" $4 } $1 == "failed:" { print "failed" }' | xargs
}

never=(--revalidate never)
served -- "$host" open "$slow/plain.so" >/dev/null
before=$(requests)
served "${never[@]}" -- "$host" >/dev/null
idle=$(($(requests) - before))
before=$(requests)
served "${never[@]}" -- "$host" open "$slow/plain.so" copies copies >/dev/null
expect_copies "the next run" plain.so
used=$(($(requests) - before))
((used <= idle)) || fail "loading took $used round trips, and a run that loads nothing $idle"

# after_change NAME COMMAND: the file is served, a member runs the command, and it is loaded again.
after_change() {
    served -- "$host" open "$slow/$1.so" copies copies close - shell "$2" open "$slow/$1.so" \
        shell "$host open $slow/$1.so" >output
    expect_copies "before $1" "$1.so"
    values <output
}
# With the calendar an hour ahead, the file is old as soon as it is written.
expect_equal "rewritten with the same size and time" "0=1 0=2 0=2" \
    "$(FAKE_CLOCK_AGED=$(date -d '1 hour' +%s%N) after_change written "cp -p two.so $slow/written.so")"
expect_equal "replaced" "0=1 0=2 0=2" \
    "$(after_change moved "cp -p two.so $slow/new && mv $slow/new $slow/moved.so")"
expect_equal "removed" "0=1 failed failed" "$(after_change removed "rm $slow/removed.so")"

expect_equal "renamed while it is loaded" "0=1 0=1" \
    "$(served -- "$host" open "$slow/renamed.so" copies copies \
        shell "mv $slow/renamed.so $slow/other.so" open "$slow/other.so" | values)"
expect_copies "before the rename" renamed.so
expect_equal "replaced while it is loaded" "0=1 0=1 1=2" \
    "$(served -- "$host" open "$slow/replaced.so" copies copies \
        shell "rm $slow/replaced.so && cp two.so $slow/replaced.so" \
        open "$slow/replaced.so" open "$slow/./replaced.so" | values)"
expect_copies "before the replacement" replaced.so

expect_equal "made, loaded and deleted twice" "0=1 1=1" \
    "$(served -- "$host" shell "cp -p one.so $slow/first.so" open "$slow/first.so" \
        shell "rm $slow/first.so && cp -p one.so $slow/second.so" open "$slow/second.so" \
        copies copies | values)"
expect_copies "libraries that are new" ""

expect_equal "a library that appears earlier in the search" "0=23 0=43" \
    "$(served -- "$host" open "$slow/top.so" copies copies close - \
        shell "cp other/libleaf.so $slow" open "$slow/top.so" | values)"
expect_copies "before it appears" "libleaf.so top.so"

served -- "$host" open "$slow/outside.so" >/dev/null
cp -p two.so source/outside.so
expect_equal "a change from outside, unchecked" "0=1" \
    "$(served "${never[@]}" -- "$host" open "$slow/outside.so" | values)"
expect_equal "the same with --verify" "0=2" \
    "$(served "${never[@]}" --verify 1 -- "$host" open "$slow/outside.so" 2>errors | values)"
expect_text errors "$slow/outside.so"

served -- "$host" open "$slow/upgraded.so" copies copies >/dev/null
expect_copies "before an upgrade" upgraded.so
cp -p two.so source/upgraded.so
expect_equal "a change between runs" "0=2" \
    "$(served -- "$host" open "$slow/upgraded.so" | values)"

# One copy serves every mount namespace.
LD_PRELOAD=$fake_clock unshare --mount "$sacache" run --quiet --stable "$slow" --libraries -- \
    "$host" open "$slow/plain.so" copies copies >/dev/null
expect_copies "in another namespace" plain.so
before=$(slowfs_requests "$scratch/requests" bytes)
LD_PRELOAD=$fake_clock unshare --mount "$sacache" run --quiet --stable "$slow" --libraries -- \
    "$host" open "$slow/plain.so" >/dev/null
expect_equal "bytes for yet another" "$before" "$(slowfs_requests "$scratch/requests" bytes)"

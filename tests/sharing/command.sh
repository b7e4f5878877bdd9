#!/bin/bash
# Named tables, and sacache share.
# shellcheck source=tests/sharing/common.sh
. "${top_srcdir:?}/tests/sharing/common.sh"

expect_equal "no tables" "" "$("$sacache" share list)"
expect_equal "no tables" "[]" "$("$sacache" share list --json)"
expect_equal "the first run" 0 "$("$sacache" run -q --share env --memory 2M -- "$member" 0 100)"
expect_equal "the next" 100 "$(SACACHE_SHARE="env" "$member" 0 100)"
expect_equal "another name" 0 "$(SACACHE_SHARE=other SACACHE_MEMORY=1M "$member" 0 100)"

"$sacache" share show env --json >shown
expect_json shown '.memory == 2097152 and .entries_used == 100 and .misses == 100 and (.outgrown | not)'
"$sacache" share show env >out
expect_prose out "entries 100 of 4,096"
expect_prose out "outgrown no"

expect_status 0 "$sacache" run --share env -- "$member" "$first_block" 2000
expect_text err "the run outgrew its shared table of 2 MiB"
expect_status 0 "$sacache" run --share env -- true
expect_absent err outgrew
"$sacache" share show env >out
expect_prose out "outgrown yes"

# A mismatch gets one line, however many processes there are.
expect_status 0 "$sacache" run -q --share env --block 1K -- sh -c "'$member' 0 1; '$member' 0 1"
expect_one_line "was made with another --block ('sacache share clear env' removes it); using a private"
expect_equal "the members" "private private" "$(xargs <out)"

truncate -s 4K "$SACACHE_SHARE_DIR/sacache-$(id -u)/other"
SACACHE_SHARE=other expect_status 0 "$member" 0 1
expect_one_line "is damaged"
"$sacache" share list >out
grep -qE '^env .* 2 MiB .* outgrown' out || fail "the list: $(cat out)"
grep -qE '^other .* is damaged' out || fail "the list: $(cat out)"

"$sacache" share clear other
"$sacache" share clear env
expect_equal "after clearing" "" "$(ls -A "$SACACHE_SHARE_DIR"/*)"
expect_equal "after clearing" 0 "$(SACACHE_SHARE="env" SACACHE_MEMORY=1M "$member" 0 100)"

expect_refusal 1 "'gone' in $SACACHE_SHARE_DIR does not exist" share show gone
expect_refusal 1 "does not exist" share clear gone
expect_refusal 1 "not on a tmpfs" share list --share-dir /proc
expect_refusal 2 "cannot be the name" share clear ../env
expect_refusal 2 "takes one NAME" share show
expect_refusal 2 "is not list, show or clear" share drop env
expect_refusal 2 "--share is 'a/b'" run --share a/b -- true

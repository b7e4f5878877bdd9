#!/bin/bash
# The table of a run: who finds it, and how long it lasts.
# shellcheck source=tests/sharing/common.sh
# shellcheck disable=SC2016  # the commands' own variables
. "${top_srcdir:?}/tests/sharing/common.sh"
[[ -r /proc/sysvipc/shm ]] || skip "there is no System V shared memory"
export member
twice='"$member" 0 100; "$member" 0 100'

exists() {
    awk -v id="${1%:*}" '$2 == id { found = 1 } END { exit !found }' /proc/sysvipc/shm
}

# await COMMAND...
await() {
    for _ in {1..600}; do
        ! "$@" || return 0
        sleep 0.05
    done
    fail "waited in vain for: $*"
}

is_gone() {
    ! exists "$1"
}

members() {
    "$sacache" run -q "$@" -- sh -c "$twice" | xargs
}

expect_equal "by default" "private private" "$(members)"
expect_equal "--share run" "0 100" "$(members --share run)"
expect_equal "--stable" "0 100" "$(members --stable /usr)"
expect_equal "--share off" "private private" "$(members --stable /usr --share off)"
expect_equal "what is implied is not set" "unset $(pwd -P)/data" \
    "$("$sacache" run -q --stable data -- sh -c 'echo "${SACACHE_SHARE-unset} $SACACHE_STABLE"')"
expect_equal "a run in a run" "0 100" "$("$sacache" run -q --share run -- \
    sh -c '"$member" 0 100; "$0" run -q --stable /usr -- "$member" 0 100' "$sacache" | xargs)"
expect_equal "with every descriptor closed" "0 100" "$("$sacache" run -q --share run -- bash -c \
    '"$member" 0 100; for fd in {3..255}; do exec {fd}>&-; done; exec env env "$member" 0 100' | xargs)"
expect_status 7 "$sacache" run -q --share run -- sh -c 'exit 7'

expect_status 0 "$sacache" run --share run --memory 1M -- "$member" "$first_block" 100
expect_absent err outgrew
expect_status 0 "$sacache" run --share run --memory 1M -- "$member" "$first_block" 1000
expect_text err "the run outgrew its shared table of 1 MiB"
expect_status 0 "$sacache" run -q --share run --memory 16K -- sh -c "$twice"
expect_one_line "its memory must be from 256 KiB"

SACACHE_SHARE=run expect_status 0 "$member" 0 1
expect_one_line "works only under 'sacache run'"

ticket=$("$sacache" run -q --share run -- sh -c 'echo "$SACACHE_RUN_TABLE"')
is_gone "$ticket" || fail "the table outlasts its run"
SACACHE_RUN_TABLE=$ticket expect_status 0 "$member" 0 1
expect_one_line "has ended"

# The launcher is killed. An inner one, which its death does not reach, stands for a member.
mkfifo go
exec 3<>go
"$sacache" run -q --share run -- bash -c '"$member" 0 100 >/dev/null
    "$0" run -q -- sh -c "echo \$SACACHE_RUN_TABLE >ticket; read -r _ <go; \"\$member\" 0 100 >late" &
    wait' "$sacache" 3>&- &
launcher=$!
await test -s ticket
kill -KILL "$launcher"
wait "$launcher" || true
exists "$(cat ticket)" || fail "the table ended before its last member"
echo >&3
await is_gone "$(cat ticket)"
expect_equal "a process that starts after the launcher's death" 100 "$(cat late)"
expect_equal "the files left" "" "$(find "$SACACHE_SHARE_DIR" -mindepth 2)"

#!/bin/bash
# Outside stable folders, a program sees all that NFS itself promises of another client's changes.
# shellcheck source=tests/nfs/cases.sh
. "${top_srcdir:?}/tests/nfs/cases.sh"

# Long enough for any stamps to settle. Meanwhile NFS may give the old byte, under the new stamps.
linger=(read:3 sleep:1100 read:3 sleep:1100 read:3)

# in_each_mode FUNCTION: at once, since they mostly wait. Each has a file of its own, which holds 0.
in_each_mode() {
    local mode mine theirs job jobs=()
    for mode in "${modes[@]}"; do
        write_digit "$served/$mode" 0
        mine=$here/$mode
        theirs=$there/$mode
        "$1" &
        jobs+=($!)
    done
    for job in "${jobs[@]}"; do
        wait "$job"
    done
}

count_under_locks() {
    "$mode" "$client" "edit:$mine" read:3 "run:$client edit:$theirs lock increment unlock" \
        "${linger[@]}" lock increment unlock
    expect_equal "$mode: the count" 2 "$("$client" "open:$served/$mode" get)"
}
no_update_is_lost_under_a_lock() { in_each_mode count_under_locks; }

reopen_after_write() {
    expect_equal "$mode: the digit" 1 "$("$mode" "$client" "edit:$mine" read:3 \
        "run:$client edit:$theirs put:1" "${linger[@]}" close "open:$mine" get)"
}
an_open_sees_what_was_closed() { in_each_mode reopen_after_write; }

# The old descriptor's pages outlive the file, of which the server would say that it is stale.
replace_by_rename() {
    write_digit "$served/$mode.new" 1
    expect_equal "$mode: the digits" '0 1' "$(seen "$mode" "$client" "open:$mine" read:3 sleep:1100 \
        read:3 "run:mv $theirs.new $theirs" read:3 get close "open:$mine" get)"
}
a_replaced_file_is_read_on_and_then_reopened() {
    mount_here_with actimeo=600,lookupcache=none # or version 4 may open the old file by its handle
    in_each_mode replace_by_rename
}

# With no caches of its own the kernel sees each change at once, so no time to live may hide one.
watch_status() {
    local looks=("stat:$mine" "stat:$mine" "stat:$mine.new" "stat:$mine.new")
    mkfifo "$mode"
    # shellcheck disable=SC2094  # the pipe closes the loop
    "$mode" "$client" "${looks[@]}" pause "${looks[@]}" <"$mode" | {
        head -n 4 >/dev/null
        truncate -s 5 "$theirs"{,.new}
        echo
        expect_equal "$mode: the sizes" '5 5 5 5' "$(seen cat)"
    } >"$mode"
}
a_status_is_as_fresh_as_the_kernels() {
    mount_here_with actimeo=0,lookupcache=none
    in_each_mode watch_status
}

look_in_removed_folder() {
    mkdir "$mine.folder"
    cd "$mine.folder"
    expect_equal "$mode: the errors" 'No such file or directory' \
        "$("$mode" "$client" stat:a "run:rmdir $PWD" stat:a stat:b stat:c | uniq)"
}
a_removed_working_folder_gives_the_same_error() { in_each_mode look_in_removed_folder; }

transact() {
    local other="sqlite3 -init /dev/null $theirs.db 'UPDATE t SET n = n + 1'"
    sqlite3 -init /dev/null "$served/$mode.db" 'CREATE TABLE t(n); INSERT INTO t VALUES (0)'
    # sqlite3 reads the header before it takes a lock, and so does each further connection.
    expect_equal "$mode: the counts" '0 2 ok' "$(seen "$mode" sqlite3 -init /dev/null "$mine.db" \
        'SELECT n FROM t' ".system env -u LD_PRELOAD $other" \
        '.connection 1' ".open $mine.db" '.system sleep 1.1' ".open $mine.db" '.system sleep 1.1' \
        ".open $mine.db" '.connection 0' 'UPDATE t SET n = n + 1' 'SELECT n FROM t' 'PRAGMA integrity_check')"
}
sqlite_loses_no_update() { in_each_mode transact; }

run_cases no_update_is_lost_under_a_lock an_open_sees_what_was_closed \
    a_replaced_file_is_read_on_and_then_reopened a_status_is_as_fresh_as_the_kernels \
    a_removed_working_folder_gives_the_same_error sqlite_loses_no_update

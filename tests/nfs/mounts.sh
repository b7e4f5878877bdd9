#!/bin/bash
# Stable folders on mounts that go and return, fail, refuse root, or lie under an overlay.
# shellcheck source=tests/nfs/cases.sh
. "${top_srcdir:?}/tests/nfs/cases.sh"

# digit_in FOLDER [OPTION]...: as one run sees it, at its second look.
digit_in() {
    run_stable "$@" -- "$client" "open:$1/digit" read:1 close "open:$1/digit" get
}

# The bytes that the server has read, for all clients.
server_reads() {
    awk '$1 == "io" { print $2 }' /proc/net/rpc/nfsd
}

# A tmpfs takes the device's number, so that the export returns with another.
a_remount_keeps_the_contents_and_the_runs_own_writes() {
    local before remount
    remount="umount $here && mkdir -p /mnt/taker && mount -t tmpfs tmpfs /mnt/taker &&
        mount.nfs $(export_address main) $here -o vers=$version"
    write_digit "$served/digit" 0
    sleep 1.1
    expect_equal 'at first' 0 "$(digit_in "$here")"
    sh -c "$remount"
    before=$(server_reads)
    expect_equal 'after a remount' 0 "$(digit_in "$here")"
    expect_equal 'the bytes read again' 0 $(($(server_reads) - before))
    expect_equal 'a write after a remount' '0 1' "$(seen run_stable "$here" -- "$client" \
        "open:$here/digit" get close "run:$remount" "edit:$here/digit" put:1 close "open:$here/digit" get)"
}

# Its file has the same device, inode, size and mtime.
another_export_at_the_same_place_is_not_taken_for_the_first() {
    local digit
    modprobe loop
    umount "$here"
    for digit in 1 2; do
        mke2fs -q -t ext4 "$digit.img" 8M >/dev/null
        mkdir -p "$exports/$protocol.$digit"
        mount -o loop "$digit.img" "$exports/$protocol.$digit"
        write_digit "$exports/$protocol.$digit/digit" $digit
        touch -d 2020-01-01 "$exports/$protocol.$digit"{/digit,}
        export_folder "$protocol.$digit" no_root_squash
        mount_export "$protocol.$digit" "$here"
        expect_equal "export $digit" $digit "$(digit_in "$here")"
        umount "$here"
    done
}

an_automounted_folder_expires_and_returns() {
    local automounter
    write_digit "$served/digit" 0
    echo "/mnt/auto $PWD/map" >master
    echo "main -fstype=nfs,vers=$version,nosharecache $(export_address main)" >map
    modprobe autofs4
    # Its own process group sees the folder as it is, with nothing mounted on demand.
    setsid automount --foreground --dont-check-daemon "$PWD/master" >automount.log 2>&1 &
    automounter=$!
    # shellcheck disable=SC2064  # the variable is gone by then
    trap "kill $automounter; wait $automounter" EXIT
    until mountpoint -q /mnt/auto; do
        kill -0 $automounter || fail "automount has ended: $(<automount.log)"
        sleep 0.1
    done
    expect_equal 'at first' 0 "$(digit_in /mnt/auto/main)"
    umount /mnt/auto/main
    "$client" "edit:$there/digit" put:1
    expect_equal 'after it expired' 1 "$(digit_in /mnt/auto/main)"
    expect_equal 'after it expired in mid-run' '1 2' "$(seen run_stable /mnt/auto/main -- "$client" \
        open:/mnt/auto/main/digit get close 'run:umount /mnt/auto/main' edit:/mnt/auto/main/digit put:2 \
        close open:/mnt/auto/main/digit get)"
}

the_server_decides_what_root_may_do() {
    local s=$exports/squashed/$protocol
    export_folder squashed root_squash
    mkdir "$s" && mkdir -m 700 "$s/closed" && mkdir -m 744 "$s/listed"
    touch "$s"/{public,secret,closed/file,listed/file} && chmod 600 "$s/secret"
    mount_export squashed /mnt/squashed
    cd "/mnt/squashed/$protocol"
    local probe=(bash -c 'for _ in 1 2 3; do
        cat public secret {closed,listed}/{file,missing,../public}; echo closed/* listed/*
        [[ -r secret ]] || echo unreadable; [[ -w public ]] || echo unwritable
    done 2>&1')
    right=$("${probe[@]}")
    [[ $right == *'secret: Permission denied'* ]] || fail "root is not squashed: $right"
    expect_equal 'the first run' "$right" "$(run_stable "$PWD" -- "${probe[@]}")"
    expect_equal 'the next run' "$right" "$(run_stable "$PWD" -- "${probe[@]}")"
}

an_overlay_on_top_is_checked_too() {
    local options=lowerdir=$here,upperdir=$PWD/upper,workdir=$PWD/work
    write_digit "$served/digit" 0
    mkdir -p upper work /mnt/merged
    mount -t overlay -o "$options" overlay /mnt/merged
    expect_equal 'at first' 0 "$(digit_in /mnt/merged)"
    # A layer may change only while the overlay is not mounted.
    umount /mnt/merged
    "$client" "edit:$there/digit" put:1
    mount -t overlay -o "$options" overlay /mnt/merged
    expect_equal 'after a change below' 1 "$(digit_in /mnt/merged)"
    expect_equal 'after a copy up' '1 2' "$(seen run_stable /mnt/merged -- "$client" \
        open:/mnt/merged/digit get edit:/mnt/merged/digit put:2 close open:/mnt/merged/digit get)"
}

a_restart_of_the_server_hides_no_change() {
    write_digit "$served/digit" 0
    expect_equal 'at first' 0 "$(digit_in "$here")"
    stop_server
    write_digit "$served/digit" 1
    start_server
    # A delegation stands until the client has learned of the restart, by any request.
    stat -f "$here" >/dev/null
    touch "$here/reclaimed"
    expect_equal 'afterwards' 1 "$(digit_in "$here")"
}

a_failure_on_a_soft_mount_is_not_kept() {
    local looks=("stat:$here/digit" "stat:$here/digit")
    write_digit "$served/digit" 0
    mount_here_with soft,timeo=2,retrans=1,actimeo=600
    mkfifo steps
    # shellcheck disable=SC2094  # the pipe closes the loop
    run_stable "$here" -- "$client" "stat:$here/other" pause "${looks[0]}" pause "${looks[@]}" <steps | {
        read -r && stop_server && echo
        read -r && start_server && echo
        [[ $REPLY == @(Input/output error|Connection *) ]] || fail "with the server away: $REPLY"
        expect_equal 'once it is back' '8192 8192' "$(seen cat)"
    } >steps
    expect_equal 'the next run' 0 "$(digit_in "$here")"
}

run_cases a_remount_keeps_the_contents_and_the_runs_own_writes \
    another_export_at_the_same_place_is_not_taken_for_the_first \
    an_automounted_folder_expires_and_returns the_server_decides_what_root_may_do \
    an_overlay_on_top_is_checked_too a_restart_of_the_server_hides_no_change \
    a_failure_on_a_soft_mount_is_not_kept

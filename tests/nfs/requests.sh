#!/bin/bash
# Outside stable folders the cache adds no request, and never waits for a server that is away.
# shellcheck source=tests/nfs/cases.sh
. "${top_srcdir:?}/tests/nfs/cases.sh"
mkdir "$scratch/elsewhere"
modes+=(beside_a_stable_folder)
beside_a_stable_folder() { sharing SACACHE_STABLE="$scratch/elsewhere" "$@"; }

# expect_none_added COMMAND...: on a warm client, in every mode.
expect_none_added() {
    local mode own
    "$@" >/dev/null
    "$@" >/dev/null
    own=$(requests "$@")
    mv "$scratch/output" right
    for mode in "${modes[@]:1}"; do
        expect_at_most "$mode: the requests of ${*:1:3}" "$own" "$(requests "$mode" "$@")"
        cmp right "$scratch/output"
    done
}

# A first read, barriers, shared memory, and a path with a link in it.
work_on() {
    expect_none_added "$client" "open:$1/file" read:50 share-memory read:50 "stat:$1/file" \
        "stat:$1/missing" "stat:$1/folder/link" "stat:$1/folder/link" get
}

fill() {
    mkdir "$served/folder"
    write_digit "$served/file" 0
    ln -s ../file "$served/folder/link"
}

reads_and_lookups_add_none() {
    fill
    work_on "$here"
    cd "$here"
    cached SACACHE_LOG="$OLDPWD/log.json" "$client" open:file read:20
    cd "$OLDPWD"
    expect_json log.json '.functions[] | select(.name == "pread") | .bypassed.network_mount == 20'
}

# Any look at a file's attributes is then a request, and first sends its unwritten pages.
none_is_added_where_the_client_keeps_no_attributes() {
    fill
    mount_here_with actimeo=0
    expect_none_added env -C "$here" "$client" open:file read:5 stat:file stat:folder/link stat:missing \
        edit:file put:0 put:0 close
}

an_overlay_on_top_adds_none() {
    fill
    mkdir -p upper work /mnt/merged
    mount -t overlay -o "lowerdir=$here,upperdir=$PWD/upper,workdir=$PWD/work" overlay /mnt/merged
    work_on /mnt/merged
    # Its status still comes in part from the lower layer.
    "$client" edit:/mnt/merged/file put:1
    work_on /mnt/merged
}

# The mount is hard, so a request would hang.
pages_are_read_while_the_server_is_away() {
    local mode output outputs=() jobs=()
    local steps=("stat:$here/file" read:20 share-memory read:20 "stat:$here/file" get)
    fill
    "$client" "open:$here/file" get >/dev/null
    for mode in "${modes[@]}"; do
        mkfifo "$mode.in" "$mode.out"
        "$mode" "$client" "open:$here/file" "stat:$here/file" pause "${steps[@]}" pause \
            <>"$mode.in" >"$mode.out" &
        jobs+=($!)
        exec {output}<"$mode.out"
        outputs+=("$output")
        read -r -u "$output"
    done
    stop_server
    for output in "${!modes[@]}"; do
        mode=${modes[output]}
        echo >"$mode.in"
        expect_equal "$mode: with the server away" '8192 8192 0' \
            "$(seen timeout 20 head -n 3 <&"${outputs[output]}")"
    done
    start_server
    for mode in "${modes[@]}"; do
        echo >"$mode.in"
    done
    wait "${jobs[@]}"
}

run_cases reads_and_lookups_add_none none_is_added_where_the_client_keeps_no_attributes \
    an_overlay_on_top_adds_none pages_are_read_while_the_server_is_away

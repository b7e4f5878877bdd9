#!/bin/bash
# A run sees its stable folders as they were at its start, or later, and asks little to be sure.
# shellcheck source=tests/nfs/cases.sh
. "${top_srcdir:?}/tests/nfs/cases.sh"

# What a run makes of the folder. It looks twice, so that all is worth storing.
look() {
    # shellcheck disable=SC2016  # for the inner shell
    seen run_stable "$here/s" -- bash -c 'cd "$1" && for _ in 1 2; do
        seen=$(echo * && cat file pkg/module link 2>&1); [[ -e added ]] && seen+=" found"
    done; echo "$seen"' bash "$here/s"
}

fill() {
    mkdir -p "$served/s/pkg"
    echo file1 >"$served/s/file"
    echo module1 >"$served/s/pkg/module"
    echo other >"$served/s/pkg/other"
    ln -s file "$served/s/link"
}

# The client's own cache would hide each of these for ten minutes.
each_change_of_another_client_is_seen_by_the_next_run() {
    local s=$there/s
    fill
    expect_equal 'at first' 'file link pkg file1 module1 file1' "$(look)"
    echo file2 >"$s/file"
    expect_equal 'a file rewritten' 'file link pkg file2 module1 file2' "$(look)"
    echo file3 >"$s/next" && touch -r "$s/file" "$s/next" && mv "$s/next" "$s/file"
    expect_equal 'a file replaced' 'file link pkg file3 module1 file3' "$(look)"
    ln -sf pkg/other "$s/link"
    touch "$s/added"
    expect_equal 'a link and a name' 'added file link pkg file3 module1 other found' "$(look)"
    cp -a "$s/pkg" "$s/next" && echo module2 >"$s/next/module"
    mv "$s/pkg" "$there/retired" && mv "$s/next" "$s/pkg" && rm "$s/added"
    expect_equal 'a folder swapped' 'file link pkg file3 module2 other' "$(look)"
}

what_the_client_still_held_does_not_outlast_the_run() {
    fill
    test ! -e "$here/s/added"
    touch "$there/s/added"
    look >/dev/null
    expect_equal 'the second run' 'added file link pkg file1 module1 file1 found' "$(look)"
}

# While a file is open for writing here, the client takes new attributes but keeps its old pages.
old_pages_are_not_kept_under_new_stamps() {
    local twice=("$client" "open:$here/s/digit" get close "open:$here/s/digit" get)
    mkdir "$served/s"
    write_digit "$served/s/digit" 0
    exec {writer}<>"$here/s/digit"
    read -r -n 1 -u "$writer"
    run_stable "$here/s" -- "${twice[@]}" >/dev/null {writer}>&-
    "$client" "edit:$there/s/digit" put:1
    stat --cached=never "$here/s/digit" >/dev/null
    sleep 1.1
    run_stable "$here/s" -- "${twice[@]}" >/dev/null {writer}>&-
    exec {writer}>&-
    expect_equal 'uncached' '1 1' "$(seen "${twice[@]}")"
    expect_equal 'once the writer has gone' '1 1' "$(seen run_stable "$here/s" -- "${twice[@]}")"
}

fill_many() {
    local i
    mkdir "$served/s"
    for i in {1..40}; do
        echo "$i" >"$served/s/$i"
    done
    files=("$here"/s/{1..40})
    sleep 1.1
}

# But for a few that the folder itself costs.
a_file_read_once_costs_no_more_than_uncached() {
    local own
    fill_many
    own=$(requests cat "${files[@]}")
    mount_here
    expect_at_most requests $((own + 5)) "$(requests run_stable "$here/s" -- cat "${files[@]}")"
    expect_equal 'the output' "$(seq 40)" "$(<"$scratch/output")"
}

the_next_run_checks_each_file_once_or_never() {
    fill_many
    # Not cat, which has the kernel copy from file to file, and so reads nothing that could be kept.
    local thrice=(head -q "${files[@]}" "${files[@]}" "${files[@]}")
    run_stable "$here/s" -- "${thrice[@]}" >first
    expect_at_most 'with start' 45 "$(requests run_stable "$here/s" -- "${thrice[@]}")"
    cmp first "$scratch/output"
    expect_at_most 'with never' 2 "$(requests run_stable "$here/s" --revalidate never -- "${thrice[@]}")"
    expect_at_most 'with a time' 2 "$(requests run_stable "$here/s" --revalidate 1h -- "${thrice[@]}")"
    cmp first "$scratch/output"
}

run_cases each_change_of_another_client_is_seen_by_the_next_run \
    what_the_client_still_held_does_not_outlast_the_run old_pages_are_not_kept_under_new_stamps \
    a_file_read_once_costs_no_more_than_uncached the_next_run_checks_each_file_once_or_never

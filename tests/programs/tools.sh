#!/bin/bash
# tar, tail -f and bash's `while read`.
# shellcheck source=tests/programs/modes.sh
source "${top_srcdir:?}/tests/programs/modes.sh"

mkdir -p tree/inner
seq 30000 >tree/numbers
seq -f 'line %g of a longer file' 3000 >tree/inner/lines
head -c 12289 tree/numbers >tree/inner/odd
seq 3 >tree/inner/short
ln -s inner/lines tree/link
for each in plain "${modes[@]}"; do
    cp tree/numbers "growing.$each"
done
age_files

# Naming a file twice makes tar read it again.
archive() {
    run tar -cf both.tar --hard-dereference --sort=name -C "$scratch" tree tree/inner/short{,,} tree
    run tar -df both.tar -C "$scratch"
    run tar -xf both.tar
    diff -r tree "$scratch/tree"
    sha256sum both.tar
}

# bash reads ahead and seeks back after each line, and `head` takes lines from the same offset.
read_lines() {
    # shellcheck disable=SC2016  # for the inner shell
    run bash -c 'n=0
        while read -r line; do
            echo "$line"
            ((++n % 500)) || head -n 2
        done' <"$scratch/tree/inner/lines"
}

# await FILE LAST_LINE
await() {
    local tries
    for ((tries = 0; tries < 1200; tries++)); do
        [[ $(tail -n 1 "$1") != "$2" ]] || return 0
        sleep 0.05
    done
    fail "tail -f never printed '$2'"
}

# tail finds its first line by reading backwards, then reads the same blocks forwards.
follow() {
    local file=$scratch/growing.$mode
    touch seen
    {
        await seen 30000
        echo appended >>"$file"
        await seen appended
        echo 'started anew' >"$file"
        await seen 'started anew'
    } &
    run tail -n 5000 -f -s 0.05 --pid $! "$scratch"/tree/inner/short{,} "$file" >seen 2>notices
    wait $!
    sed "s|$file|FILE|" seen notices
}

same_in_every_mode archive
same_in_every_mode read_lines
same_in_every_mode_at_once follow

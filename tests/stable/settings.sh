#!/bin/bash
# SACACHE_STABLE beside the other settings: VERIFY, EXCLUDE, SHARE, and lists that are odd or bad.
# shellcheck source=tests/stable/common.sh
. "${top_srcdir:?}/tests/stable/common.sh"

export SACACHE_REVALIDATE=never # so that what is stale shows what was cached

fresh() {
    rm -rf s "${SACACHE_SHARE_DIR:?}"/*
    mkdir -p s/d
    echo old >s/d/file
    ln -s file s/d/link
}

# show FILE [VARIABLE=VALUE]...
show() {
    member "${@:2}" head "$1"
}

# caught PATH CHANGE COMMAND...: after a change from outside, verification names the path once.
caught() {
    local right
    fresh
    member "${@:3}" >before 2>/dev/null || true
    eval "$2"
    right=$("${@:3}" 2>/dev/null) || true
    [[ $right != "$(<before)" ]] || fail "'$2' changes nothing for ${*:3}"
    expect_equal "the stale answer of ${*:3}" "$(<before)" "$(member "${@:3}" 2>/dev/null)"
    expect_equal "the answer of ${*:3}" "$right" "$(member SACACHE_VERIFY=1 "${@:3}" 2>errors)"
    expect_text errors "SACACHE_VERIFY: $(pwd -P)/$1 is not stable"
    expect_equal "lines from the library" 1 "$(grep -c ^sacache: errors)"
    expect_equal "the next answer of ${*:3}" "$right" "$(member "${@:3}" 2>/dev/null)"
}

caught s/d/file 'echo new >s/d/file' head s/d/file
caught s/d/file 'rm s/d/file' head s/d/file
caught s/d/new 'echo new >s/d/new' head s/d/new
caught s/d/file 'chmod 600 s/d/file' stat -c %a s/d/file
caught s/d/link 'ln -sf other s/d/link' readlink s/d/link
caught s/d 'touch s/d/new' sh -c 'echo s/d/*'

fresh
show s/d/file SACACHE_EXCLUDE="$PWD/s/d" >/dev/null
echo new >s/d/file
expect_equal "an excluded file" new "$(show s/d/file SACACHE_EXCLUDE="$PWD/s/d")"

# A member need have no stable folder of its own.
fresh
show s/d/file >/dev/null
cached SACACHE_SHARE=test sh -c 'echo new >s/d/file'
expect_equal "what another member wrote" new "$(show s/d/file)"

# After the table is cleared, its members still hear of changes.
fresh
# shellcheck disable=SC2016  # for the inner shell
expect_equal "after a clear" "yes no" "$(member sh -c '[ -e s/d/file ] && printf "yes "
    "$0" share clear test >/dev/null; rm s/d/file; [ -e s/d/file ] || echo no' "$sacache")"

# A folder by way of a link, a relative one, and one that does not exist yet.
fresh
ln -s s alias
list=SACACHE_STABLE=:$PWD/alias/d/:later/inner
member "$list" sh -c 'mkdir -p later/inner && echo old >later/inner/file && head later/inner/file s/d/file' >/dev/null
echo new | tee later/inner/file s/d/file >/dev/null
member "$list" head -q later/inner/file alias/d/file s/d/file >output
expect_equal "what was served" "old old old" "$(xargs <output)"

# The next run finds that the link leads elsewhere.
mkdir -p second/d
echo second >second/d/file
ln -sfn second alias
expect_equal "the file by a repointed link" second "$(show alias/d/file "$list")"

# With / stable, what the kernel makes up is still its own.
expect_equal "distinct process ids" 2 "$(member SACACHE_STABLE=/ sh -c \
    'readlink /proc/self; readlink /proc/self' | sort -u | wc -l)"

expect_equal "the file" second \
    "$(show second/d/file SACACHE_STABLE="/$(printf %02000d 0)" 2>errors)"
expect_text errors "SACACHE_STABLE: no absolute path of under 1024 bytes"

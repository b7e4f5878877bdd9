#!/bin/bash
# The manual pages and the docs keep in step with the tables in the code.
# shellcheck source=tests/command/common.sh
. "${top_srcdir:?}/tests/command/common.sh"

need man man-db
for page in sacache.1 sacache.3 libsacache.7; do
    LC_ALL=C MANWIDTH=200 man --warnings -l "$top_builddir/man/$page" >"$page" 2>err
    expect_equal "warnings about $page" "" "$(cat err)"
    ! grep -E '@[A-Za-z]+@' "$page" || fail "$page was not filled in"
done
settings_page=$top_srcdir/docs/settings.md

"$sacache" settings | tail -n +2 >rows
(($(wc -l <rows) >= 17)) || fail "too few settings: $(cat rows)"
while read -r variable _ value; do
    default=$(sed -E 's/.*\((.*)\)/\1/' <<<"$value")
    flag=--$(tr 'A-Z_' 'a-z-' <<<"${variable#SACACHE_}")
    for page in sacache.1 libsacache.7; do
        sed -n "/^ *$variable, $flag\b/,/^$/p" $page >entry
        expect_prose entry "Default: $default."
    done
    grep -qE "^\| \`$variable\` \| \`$flag\` \| \`?$default\`? \|" "$settings_page" ||
        fail "docs/settings.md has no row for $variable, $flag, $default"
done <rows

for name in $(subcommands); do
    expect_text sacache.1 "sacache $name"
    for flag in $(flags_of "$name"); do
        grep -qE -- "$flag([^a-z-]|$)" sacache.1 || fail "sacache(1) lacks $flag of sacache $name"
    done
done

grep -oE '\bsacache_[a-z_]+\(|\bSACACHE_[A-Z_]{2,}' "$top_srcdir/src/cache/sacache.h" >names
while read -r name; do
    expect_text sacache.3 "$name"
done <names

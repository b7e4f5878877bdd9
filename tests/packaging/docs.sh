#!/bin/bash
# The docs name every option, no variable that does not exist, and no page that is missing.
# shellcheck source=tests/cli/common.sh
. "${top_srcdir:?}/tests/cli/common.sh"

# No page speaks of a variable that does not exist.
{ "$sacache" settings | cut -d ' ' -f 1 && grep -oE 'SACACHE_[A-Z_]+' "$top_srcdir/src/cache/sacache.h"; } >known
unknown=$(grep -rhoIE '\bSACACHE_[A-Z][A-Z_]*' "$top_srcdir"/{*.md,docs,man} |
    grep -vxFf known || true)
expect_equal "unknown variables in the docs" "" "$unknown"

for name in $(subcommands); do
    expect_text "$top_srcdir/docs/commands.md" "sacache $name"
    for flag in $(flags_of "$name"); do
        grep -qE -- "$flag([^a-z-]|$)" "$top_srcdir"/docs/*.md ||
            fail "the docs lack $flag of sacache $name"
    done
done

# Links between the pages lead somewhere.
for page in "$top_srcdir"/{*.md,docs/*.md}; do
    while read -r target; do
        [[ -e $(dirname "$page")/$target ]] || fail "$page links to $target, which is not there"
    done < <(grep -oP '\]\(\K(?!https?:)[^)# ]+(?=[)#])' "$page")
done

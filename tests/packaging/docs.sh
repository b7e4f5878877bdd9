#!/bin/bash
# The docs name every option, and no variable, page, heading or file that does not exist.
# shellcheck source=tests/command/common.sh
. "${top_srcdir:?}/tests/command/common.sh"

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

# anchors PAGE: as GitHub makes them from the headings.
# shellcheck disable=SC2016  # Markdown's backquotes
anchors() {
    sed -nE '/^```/,/^```/d; s/^#+ //p' "$1" | tr 'A-Z ' 'a-z-' | tr -cd 'a-z0-9_\n-'
}

for page in "$top_srcdir"/{*.md,docs/*.md}; do
    while IFS='#' read -r file anchor; do
        target=$(dirname "$page")/${file:-$(basename "$page")}
        [[ -e $target ]] || fail "$page links to $file, which is not there"
        [[ -z $anchor ]] || grep -qxF -- "$anchor" <(anchors "$target") ||
            fail "$page links to $file#$anchor, which is not a heading"
    done < <(grep -oP '\]\(\K(?!https?:)[^) ]+(?=\))' "$page")

    while read -r path; do
        [[ -e $top_srcdir/$path ]] || fail "$page names $path, which is not there"
    done < <(grep -oP '\x60\K(src|preload|tests|bench|examples|packaging)/[\w./-]+(?=[\x60 ])' "$page")
done

for page in "$top_srcdir"/docs/*.md; do
    expect_text "$top_srcdir/README.md" "(docs/$(basename "$page"))"
done

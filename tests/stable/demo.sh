#!/bin/bash
# The demo of slow storage runs, and its next run makes almost no request.
# shellcheck source=tests/support/common.sh
. "${top_srcdir:?}/tests/support/common.sh"

bash "$top_srcdir/examples/slow-storage/demo.sh" "$sacache" | tee output
read -r uncached first next < <(awk '/ ms /{ printf "%s ", $NF } END { print "" }' output | cut -d ' ' -f 2-)
((4 * first < uncached && 50 * next < uncached)) || fail "round trips: $uncached, $first, $next"

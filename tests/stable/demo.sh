#!/bin/bash
# The demo of slow storage runs, and a run that trusts the last one makes almost no request.
# shellcheck source=tests/support/common.sh
. "${top_srcdir:?}/tests/support/common.sh"

bash "$top_srcdir/examples/slow-storage/demo.sh" "$sacache" | tee output
read -r uncached first next trusting < <(awk '/ ms /{ printf "%s ", $NF } END { print "" }' output | cut -d ' ' -f 2-)
((4 * first < uncached && 4 * next < uncached && 50 * trusting < uncached)) ||
    fail "round trips: $uncached, $first, $next, $trusting"

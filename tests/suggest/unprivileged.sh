#!/bin/bash
# Where perf can sample an ordinary user's own code, sacache suggest can use it.
# shellcheck source=tests/command/common.sh
. "${top_srcdir:?}/tests/command/common.sh"
need perf linux-perf
need setpriv util-linux

unprivileged=(setpriv --inh-caps=-all)
((EUID != 0)) || unprivileged+=(--bounding-set=-all)
"${unprivileged[@]}" perf record --quiet --no-buildid-cache -e cpu-clock:u true 2>err ||
    skip "perf cannot record without privileges here: $(head -n 3 err)"

expect_status 0 "${unprivileged[@]}" "$sacache" suggest --json -- true
expect_json out 'all(.notes[]; test("perf") | not)'

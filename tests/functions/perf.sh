#!/bin/bash
# perf record -g names every frame of ours, and follows a call through its stub to the caller.
# shellcheck source=tests/functions/common.sh
. "${top_srcdir:?}/tests/functions/common.sh"
need_perf
use_fake_clock

c_compiler+=(-fno-omit-frame-pointer -fno-inline)
compile_subject phases
perf record --quiet --no-buildid-cache -e cpu-clock:u -g --user-callchains -- \
    env LD_PRELOAD="$library $fake_clock" SACACHE_FUNCTIONS="@$here/subject.list" ./phases profiled >actual
perf script -i perf.data -F ip,sym,dso --no-inline >frames
grep -F libsacache.so frames >ours || fail "no frame of the library was sampled"
! grep -F '[unknown]' ours || fail "some frames have no name"

# A sample to a line, innermost first.
awk 'NF { printf "%s ", $2; next } { print "" }' frames >chains
grep -qE '^fast_hit_[^ ]* (processor_route_enter )?sweep ' chains || fail "no hit leads to its caller"
grep -qE '^churn .*call_serve.* processor_route_enter sweep ' chains ||
    fail "no real call leads to its caller"

#!/bin/bash
# examples/python gives equal output with at least ten times fewer system calls.
# shellcheck source=tests/support/sandbox.sh
source "${top_srcdir:?}/tests/support/sandbox.sh"
# shellcheck source=tests/support/common.sh
source "$top_srcdir/tests/support/common.sh"
need_sandbox
need python3 python3
need strace strace
strace -o /dev/null true || skip 'strace cannot trace here'

use_fake_clock
bash "$top_srcdir/examples/python/run.sh" "$(sacache_for_example '')" | tee printed
expect_text printed 'times: /etc/passwd belongs to'
fewer=$(sed -n 's/.* with \([0-9]*\)[.,][0-9] times fewer system calls.*/\1/p' printed)
((fewer >= 10)) || fail "only $fewer times fewer system calls"

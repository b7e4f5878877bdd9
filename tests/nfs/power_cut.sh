#!/bin/bash
# The machine itself: it reports a failure, and after a cut its disk holds only what was synced.
# shellcheck source=tests/support/common.sh
. "${top_srcdir:?}/tests/support/common.sh"
# shellcheck source=tests/nfs/machine.sh
. "$top_srcdir/tests/nfs/machine.sh"

machine_create
machine_run -c 'cd /var/tmp && echo kept >synced && sync && echo lost >unsynced && cut_power' &&
    status=0 || status=$?
expect_equal 'the status after the cut' 137 "$status"
machine_run -c 'cat /var/tmp/*synced; exit 3' >output && status=0 || status=$?
expect_equal 'the status of a failure' 3 "$status"
expect_equal 'the disk' kept "$(<output)"

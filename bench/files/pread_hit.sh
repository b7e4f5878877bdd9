#!/bin/bash
# shellcheck source=bench/support/common.sh
. "${top_srcdir:?}/bench/support/common.sh"

program=$top_builddir/bench/files/pread_hit
head -c 16M /dev/urandom >data
settle
cached "$program" data "$(hit_ratio "$program" data -)"

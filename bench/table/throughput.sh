#!/bin/bash
# shellcheck source=bench/support/common.sh
. "${top_srcdir:?}/bench/support/common.sh"

if [[ -x $top_builddir/bench/table/throughput ]]; then
    "$top_builddir/bench/table/throughput"
else
    not_measured "Table beside RocksDB" "librocksdb-dev was missing when configure ran"
fi

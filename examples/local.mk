EXTRA_DIST += examples/common.sh

include examples/sqlite/local.mk
include examples/table/local.mk
include examples/paper/local.mk
include examples/gsl/local.mk
include examples/own-library/local.mk
include examples/perf/local.mk
include examples/python/local.mk
include examples/slow-storage/local.mk

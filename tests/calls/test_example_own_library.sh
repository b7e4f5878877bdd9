#!/bin/bash
# shellcheck source=tests/calls/common.sh
. "${top_srcdir:?}/tests/calls/common.sh"

run_example own-library spelling_suggest

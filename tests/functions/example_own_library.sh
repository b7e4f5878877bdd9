#!/bin/bash
# shellcheck source=tests/functions/common.sh
. "${top_srcdir:?}/tests/functions/common.sh"

# Each name that the function compares takes 0.5 µs on the fake clock.
cat - "$top_srcdir/tests/support/fake_clock.h" >costs.h <<'END'
#include <string.h>
#define strlen(text) (fake_clock_spend(500), strlen(text))
END
CC="${CC:-cc} -include $scratch/costs.h" run_example own-library spelling_suggest

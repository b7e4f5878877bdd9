#!/bin/bash
# Python's extension modules, and the libraries that ctypes loads.
# shellcheck source=tests/functions/common.sh
. "${top_srcdir:?}/tests/functions/common.sh"
need python3 python3

python=$(python3 -c 'import ctypes, sys; print(sys.executable)') || skip "python3 lacks ctypes"
compile_library subject "$here/subject.c" -lm
same_output 'uint64_t churn(uint64_t, int); double erfc(double)' "$python" -c '
import ctypes, math
churn = ctypes.CDLL("./libsubject.so").churn
print([churn(i % 5, 100) for i in range(100)], [math.erfc(i % 5) for i in range(100)])'
expect_real_calls 5
expect_counts erfc '.calls == 100 and .hits >= 90'

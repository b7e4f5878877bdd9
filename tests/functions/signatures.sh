#!/bin/bash
# Many functions at once, with random arguments in registers and on the stack, named by a header.
# shellcheck source=tests/functions/common.sh
. "${top_srcdir:?}/tests/functions/common.sh"
need python3 python3
provide_float128

distinct=$(python3 "$here/signatures.py" 100)
compile_library random -O0 library.c -lm
compile -O0 -o program program.c -lrandom -lm
same_output @random.h ./program
expect_json log.json "([.functions[] | {(.name): .misses}] | add) == $distinct"
expect_json log.json '.functions | length == 100 and all(.hits == 2 * .misses)'

EXTRA_DIST += examples/table/collatz.c

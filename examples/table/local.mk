dist_example_DATA = examples/table/collatz.c

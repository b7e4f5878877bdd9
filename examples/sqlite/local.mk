EXTRA_DIST += examples/sqlite/demo.sh

EXTRA_DIST += examples/slow-storage/demo.sh

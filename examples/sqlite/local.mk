dist_example_SCRIPTS = examples/sqlite/demo.sh

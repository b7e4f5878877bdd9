EXTRA_DIST += examples/python/audit.py examples/python/run.sh

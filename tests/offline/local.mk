offline_scripts = \
	tests/offline/published.sh
TESTS += $(offline_scripts)
EXTRA_DIST += $(offline_scripts)

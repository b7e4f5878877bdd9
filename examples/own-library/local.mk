EXTRA_DIST += examples/own-library/addresses.c examples/own-library/run.sh \
	examples/own-library/spelling.c examples/own-library/spelling.h \
	examples/own-library/spelling.list

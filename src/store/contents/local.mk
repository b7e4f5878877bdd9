EXTRA_DIST += src/store/contents/store.h

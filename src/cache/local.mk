include_HEADERS = src/cache/sacache.h

/* The declarations in a preprocessed header, and those that one function needs. */
#ifndef SACACHE_ANALYSIS_HEADERS_HEADER_H
#define SACACHE_ANALYSIS_HEADERS_HEADER_H

struct header;

/* `text` must outlive it. */
struct header *header_split(const char *text);

struct excerpted {
    char *types; /* on one line, each before its first use; without those that we cannot parse */
    char *function;
};

/* Both are the caller's to free, and NULL if no such function is declared. */
struct excerpted header_excerpt(struct header *header, const char *name);

#endif

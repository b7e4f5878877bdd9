/* The plain cache under LRU, by its earlier names. */
#ifndef SACACHE_MODEL_PLAIN_LRU_H
#define SACACHE_MODEL_PLAIN_LRU_H

#include "model/plain_cache.h"

#define plain_lru plain_cache
#define plain_lru_create(...) plain_cache_create(__VA_ARGS__, SACACHE_POLICY_LRU)
#define plain_lru_destroy plain_cache_destroy
#define plain_lru_request plain_cache_request
#define plain_lru_holds plain_cache_holds
#define plain_lru_rehashes plain_cache_rehashes

#endif

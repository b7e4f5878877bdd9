// The table through sacache.h, beside the faster of RocksDB's two caches.
#include "cache/sacache.h"
#include "support/random.h"
#include "support/row.h"

extern "C" {
#include "record/shadow.h"
}

#include <rocksdb/cache.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdio>
#include <thread>
#include <vector>

namespace
{

constexpr uint64_t entries = 65536;
constexpr size_t requests_per_thread = 2000000;
using Stream = std::vector<uint32_t>;

Stream zipf_stream(size_t universe, uint64_t seed)
{
    std::vector<double> cumulative(universe);
    double total = 0;
    for (size_t rank = 0; rank < universe; rank++) {
        cumulative[rank] = total += std::pow(double(rank + 1), -0.99);
    }
    struct random random = {seed};
    Stream stream(requests_per_thread);
    for (uint32_t &number : stream) {
        double point = std::ldexp(double(random_next(&random) >> 11), -53) * total;
        number = uint32_t(std::lower_bound(cumulative.begin(), cumulative.end(), point) -
                          cumulative.begin());
    }
    return stream;
}

// Each get that misses is followed by a put. Values are 8 bytes, which RocksDB holds as pointers.
bool request(sacache *cache, uint64_t number)
{
    const uint64_t key[2] = {number * 0x9e3779b97f4a7c15, number};
    uint64_t value = 0;
    size_t size = sizeof value;
    if (sacache_get(cache, key, sizeof key, &value, &size) == SACACHE_OK) {
        return value == number;
    }
    sacache_put(cache, key, sizeof key, &number, sizeof number);
    return false;
}

bool request(rocksdb::Cache *cache, uint64_t number)
{
    const uint64_t words[2] = {number * 0x9e3779b97f4a7c15, number};
    rocksdb::Slice key(reinterpret_cast<const char *>(words), sizeof words);
    if (rocksdb::Cache::Handle *handle = cache->Lookup(key)) {
        bool right = reinterpret_cast<uintptr_t>(cache->Value(handle)) == number;
        cache->Release(handle);
        return right;
    }
    cache->Insert(key, reinterpret_cast<void *>(number), 1, [](const rocksdb::Slice &, void *) {})
        .PermitUncheckedError();
    return false;
}

struct Case {
    std::vector<Stream> streams;
    sacache *ours = nullptr;
    std::shared_ptr<rocksdb::Cache> clock =
        rocksdb::HyperClockCacheOptions(entries, 1, 6, false, nullptr,
                                        rocksdb::kDontChargeCacheMetadata)
            .MakeSharedCache();
    std::shared_ptr<rocksdb::Cache> lru = rocksdb::NewLRUCache(entries, 6, false, 0, nullptr, false,
                                                               rocksdb::kDontChargeCacheMetadata);
    double full_lru_percent = 0;
    std::vector<double> percents;
    char hits[64] = "";

    // Returns the time for each request, of all threads together.
    template <class Cache> double run(Cache *cache, double *hit_percent = nullptr)
    {
        std::atomic<uint64_t> hit_count{0};
        std::vector<std::thread> threads;
        threads.reserve(streams.size());
        double began = row_clock();
        for (const Stream &stream : streams) {
            threads.emplace_back([&stream, &hit_count, cache] {
                uint64_t count = 0;
                for (uint32_t number : stream) {
                    count += request(cache, number);
                }
                hit_count += count;
            });
        }
        for (std::thread &thread : threads) {
            thread.join();
        }
        double requests = double(streams.size() * requests_per_thread);
        if (hit_percent) {
            *hit_percent = 100 * double(hit_count) / requests;
        }
        return (row_clock() - began) / requests;
    }
};

// On the second pass, with the threads' requests taken in turn.
double full_lru_percent(const std::vector<Stream> &streams)
{
    std::vector<char> memory(shadow_size(entries));
    shadow lru = shadow_over(memory.data(), entries);
    uint64_t hits = 0;
    for (size_t i = 0; i < 2 * requests_per_thread; i++) {
        for (const Stream &stream : streams) {
            bool hit = shadow_request(&lru, hash_mix(stream[i % requests_per_thread]));
            hits += hit && i >= requests_per_thread;
        }
    }
    return 100 * double(hits) / double(streams.size() * requests_per_thread);
}

double measure_rocksdb(void *context)
{
    Case &self = *static_cast<Case *>(context);
    return std::min(self.run(self.clock.get()), self.run(self.lru.get()));
}

double measure_ours(void *context)
{
    Case &self = *static_cast<Case *>(context);
    double percent = 0;
    double time = self.run(self.ours, &percent);
    self.percents.push_back(percent);
    double sum = 0;
    for (size_t round = 1; round < self.percents.size(); round++) {
        sum += self.percents[round];
    }
    snprintf(self.hits, sizeof self.hits, "%.2f%% (full LRU %.2f%%)",
             sum / double(self.percents.size() - 1), self.full_lru_percent);
    return time;
}

void compare(const char *name, size_t universe, unsigned threads, sacache_policy policy)
{
    Case self;
    self.ours = sacache_create_with_policy(nullptr, policy);
    for (unsigned thread = 0; thread < threads; thread++) {
        self.streams.push_back(zipf_stream(universe, hash_mix(thread + 1)));
    }
    self.full_lru_percent = full_lru_percent(self.streams);
    char work[64];
    snprintf(work, sizeof work, "Table, %s, %s, %u thread%s",
             policy == SACACHE_POLICY_LRU ? "LRU" : "S3-FIFO", name, threads,
             threads > 1 ? "s" : "");
    const row line = {work, "RocksDB's faster cache", ">=", self.hits, 9};
    row_measure(&line, measure_rocksdb, measure_ours, &self);
    sacache_destroy(self.ours);
}

} // namespace

int main()
{
    for (sacache_policy policy : {SACACHE_POLICY_LRU, SACACHE_POLICY_S3FIFO}) {
        for (unsigned threads = 1; threads <= 2; threads++) {
            compare("all hits", entries / 2, threads, policy);
            compare("28% misses", 1 << 20, threads, policy);
        }
    }
}

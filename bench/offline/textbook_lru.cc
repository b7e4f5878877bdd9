// textbook_lru ENTRIES TRACE: the misses of a full LRU, as a hash map and a list would count them.
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <list>
#include <unordered_map>

int main(int count, char **words)
{
    std::ifstream trace(count == 3 ? words[2] : "");
    size_t entries = trace ? std::strtoull(words[1], nullptr, 10) : 0;
    if (entries == 0) {
        std::cerr << "usage: textbook_lru ENTRIES TRACE\n";
        return 2;
    }
    std::list<uint64_t> recent;
    std::unordered_map<uint64_t, std::list<uint64_t>::iterator> places(2 * entries);
    uint64_t misses = 0;
    for (uint64_t key = 0; trace >> key;) {
        auto [place, added] = places.try_emplace(key);
        if (added) {
            misses++;
            place->second = recent.insert(recent.begin(), key);
        } else {
            recent.splice(recent.begin(), recent, place->second);
        }
        if (recent.size() > entries) {
            places.erase(recent.back());
            recent.pop_back();
        }
    }
    std::cout << misses << '\n';
    return EXIT_SUCCESS;
}

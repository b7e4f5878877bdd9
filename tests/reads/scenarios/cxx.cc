// C++ streams.
#include "reads/scenarios/scenario.h"

#include <fstream>
#include <string>

SCENARIO(cxx_streams_hit)
{
    open_warm("a");
    std::ifstream stream("a");
    std::string line;
    CHECK_HITS(for (int at = 0; at < FILE_SIZE; at += 50) {
        CHECK(std::getline(stream, line) && line == std::string(contents_of("a") + at, 49));
    });
    CHECK_HITS(CHECK(stream.seekg(7).get() == contents_of("a")[7]));
}

SCENARIO(change_by_a_cxx_stream)
{
    std::fstream stream("a");
    int reader = open_warm("a");
    CHECK(stream << 123 << std::flush);
    expect_change_seen(reader);
}

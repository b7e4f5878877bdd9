// Valid C++ that aborts if mimalloc has taken over operator new.
#include <cstdint>
#include <new>

extern "C" int catches_bad_alloc()
{
    volatile std::size_t size = PTRDIFF_MAX / 2;
    try {
        char *volatile bytes = new char[size];
        delete[] bytes;
    } catch (const std::bad_alloc &) {
        return 1;
    }
    return 0;
}

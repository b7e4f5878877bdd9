// Built as a library with -DLIBRARY, and as the program that calls it without.
#include <cerrno>
#include <cfenv>
#include <cstdio>
#include <pthread.h>
#include <stdexcept>

namespace shapes
{
double area(long double side, int &corners);
}

#ifdef LIBRARY

double shapes::area(long double side, int &corners)
{
    if (side < 0) {
        throw std::domain_error("negative");
    }
    if (side == 0) {
        pthread_exit(nullptr);
    }
    corners = 4;
    return static_cast<double>(side * side);
}

#else

struct Witness {
    ~Witness()
    {
        std::puts("unwound");
    }
};

static void *leave_from_inside(void *)
{
    Witness witness;
    int corners = 0;
    shapes::area(0, corners);
    return nullptr;
}

int main()
{
    for (int i = 0; i < 6; i++) {
        errno = ENOENT;
        std::feraiseexcept(FE_OVERFLOW);
        try {
            int corners = 0;
            double area = shapes::area(i % 2 ? -1 : 3, corners);
            std::printf("%g %d\n", area, corners);
        } catch (const std::domain_error &error) {
            std::printf("%s %d %d\n", error.what(), errno, std::fetestexcept(FE_OVERFLOW));
        }
    }
    pthread_t thread;
    pthread_create(&thread, nullptr, leave_from_inside, nullptr);
    pthread_join(thread, nullptr);
}

#endif

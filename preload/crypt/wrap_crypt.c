/* The exported names. <crypt.h> is not needed, since its struct is never looked into. */
#include "crypt/request.h"
#include "runtime/real.h"

#define SERVE(name, ...)                                                                           \
    request_serve(&(struct request){BUILTIN_##name, __builtin_return_address(0), __VA_ARGS__})

EXPORT char *crypt(const char *phrase, const char *setting)
{
    return SERVE(crypt, .phrase = phrase, .setting = setting);
}

EXPORT char *crypt_r(const char *phrase, const char *setting, void *area)
{
    return SERVE(crypt_r, .phrase = phrase, .setting = setting, .area = area);
}

EXPORT char *crypt_rn(const char *phrase, const char *setting, void *area, int size)
{
    return SERVE(crypt_rn, .phrase = phrase, .setting = setting, .area = area, .area_size = size);
}

EXPORT char *crypt_ra(const char *phrase, const char *setting, void **area, int *size)
{
    return SERVE(crypt_ra, .phrase = phrase, .setting = setting, .area_home = area,
                 .size_home = size);
}

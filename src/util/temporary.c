/* Makes them under TMPDIR. */
#include "util/temporary.h"

#include "util/fail.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

static const char *temporary_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : "/tmp";
}

void temporary_fail(void)
{
    fail("cannot keep the requests in a temporary file in %s: %m. TMPDIR names another folder",
         temporary_folder());
}

FILE *temporary_open(void)
{
    char *path = must_format("%s/sacache.XXXXXX", temporary_folder());
    int fd = mkostemp(path, O_CLOEXEC);
    FILE *file = fd >= 0 && unlink(path) == 0 ? fdopen(fd, "w+") : NULL;
    if (!file) {
        temporary_fail();
    }
    free(path);
    return file;
}

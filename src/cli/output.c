/* Writes a file under another name, and renames it when it is whole. */
#include "cli/output.h"

#include "util/fail.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *open_draft;

static void remove_open_draft(void)
{
    if (open_draft) {
        unlink(open_draft);
    }
}

static FILE *create_draft(struct output *output, const struct stat *replaced)
{
    output->draft = must_format("%s.%ld.tmp", output->path, (long)getpid());
    FILE *stream = fopen(output->draft, "wxe");
    if (stream) {
        open_draft = output->draft;
        atexit(remove_open_draft);
        if (replaced) {
            fchmod(fileno(stream), replaced->st_mode & ACCESSPERMS);
        }
    }
    return stream;
}

struct output output_open(const char *path)
{
    struct output output = {.stream = stdout, .path = path};
    if (strcmp(path, "-") == 0) {
        return output;
    }
    struct stat status;
    bool exists = lstat(path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode)) {
        /* A rename would replace the device, pipe or link itself. */
        output.stream = fopen(path, "we");
    } else {
        output.stream = create_draft(&output, exists ? &status : NULL);
    }
    if (!output.stream) {
        fail("cannot write %s: %m", path);
    }
    return output;
}

void output_close(struct output *output)
{
    if (output->stream == stdout) {
        return; /* checked as the program ends */
    }
    bool failed = ferror(output->stream);
    if (fclose(output->stream) != 0 || failed ||
        (output->draft && rename(output->draft, output->path) != 0)) {
        fail("cannot write %s: %m", output->path);
    }
    open_draft = NULL;
    free(output->draft);
}

void output_protect_input(const char *path, const char *input)
{
    struct stat written;
    struct stat read;
    if (stat(path, &written) == 0 && stat(input, &read) == 0 && S_ISREG(read.st_mode) &&
        written.st_dev == read.st_dev && written.st_ino == read.st_ino) {
        fail_usage("%s is an input, and would be overwritten", path);
    }
}

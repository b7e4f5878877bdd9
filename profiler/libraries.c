/* Counts the libraries that dlopen loads, which the dynamic linker reads past every wrapper. */
#include "paths.h"
#include "runtime/symbols.h"
#include "sightings.h"

#include <fcntl.h>
#include <string.h>

static void note_new_libraries(bool counts)
{
    for (const struct link_map *object = symbols_first_object(); object; object = object->l_next) {
        if (object->l_name && strchr(object->l_name, '/') &&
            sightings_note_in_process(key_with_string(object->l_addr, object->l_name)) == 0 &&
            counts) {
            struct path_record *record = paths_find(AT_FDCWD, object->l_name);
            if (record) {
                record->loads++;
            }
        }
    }
}

static bool started;

/* Those that the program is linked against are loaded before the cache starts. */
__attribute__((constructor)) static void pass_over_linked_libraries(void)
{
    if (profile) {
        note_new_libraries(false);
        started = true;
    }
}

/* Each library's start-up code calls this. A wrapper of dlopen would lose its caller's RUNPATH. */
EXPORT void __gmon_start__(void);

void __gmon_start__(void)
{
    if (started) {
        note_new_libraries(true);
    }
}

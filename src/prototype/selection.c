#include "prototype/selection.h"

#include <string.h>
#include <strings.h>

static bool equals(const char *word, size_t length, const char *name)
{
    return strlen(name) == length && strncasecmp(word, name, length) == 0;
}

static bool select_word(struct selection *selection, const char *word, size_t length)
{
    bool found = false;
    for (enum builtin i = 0; i < BUILTIN_COUNT; i++) {
        if (equals(word, length, catalog_group_name(catalog_group(i)))) {
            found = selection->selected[i] = true;
        } else if (equals(word, length, catalog_name(i))) {
            found = selection->selected[i] = selection->named[i] = true;
        }
    }
    return found;
}

bool selection_parse(struct selection *selection, const char *list, struct text *error)
{
    static const char separators[] = "; \t\r\n";
    *selection = (struct selection){0};
    for (list += strspn(list, separators); *list; list += strspn(list, separators)) {
        size_t length = strcspn(list, separators);
        if (!select_word(selection, list, length)) {
            text_add(error, "SACACHE_FUNCTIONS: ");
            text_add_quoted(error, list, length);
            text_add(error, " is neither a group nor one of their functions");
            return false;
        }
        list += length;
    }
    return true;
}

void selection_release(struct selection *selection)
{
    *selection = (struct selection){0};
}

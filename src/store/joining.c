/* From the settings to a store on disk, and to the table in it. */
#include "store/joining.h"

#include <string.h>

struct store *joining_attach_store(struct options *options, struct store_index index,
                                   struct text *note)
{
    char bytes[300];
    struct text why = TEXT_OVER(bytes);
    struct store_request request = {index, options->store_size, .create = true};
    struct store *store = options->store ? store_attach(options->store, &request, &why) : NULL;
    if (options->store && !store) {
        text_add(note, "the store ");
        text_add_quoted(note, options->store, strlen(options->store));
        text_add(note, " is not used: %s", bytes);
        options->store = NULL;
        options->share = options->share == OPTIONS_SHARE_STORE ? OPTIONS_SHARE_OFF : options->share;
    }
    return store;
}

struct sacache *joining_open_table(const struct options *options, struct store *store,
                                   struct text *note)
{
    if (options->share != OPTIONS_SHARE_STORE) {
        return sharing_join(options, note);
    }
    struct share_request request = sharing_request(options);
    struct share_result result = {0};
    struct sacache *table = store_open_table(store, &request, &result);
    if (!table) {
        text_add(note, "the table of the store in %.200s", store_folder(store));
        sharing_explain_problem(&result, true, note);
        text_add(note, "; using a private table");
    }
    return table;
}

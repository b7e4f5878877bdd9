#include "trace/columns.h"

#include "record/text.h"

#include <inttypes.h>
#include <string.h>

static const char *const key_names[] = {
    "key",    "keys",     "cachekey", "id",          "obj",   "objid",   "object",      "objectid",
    "item",   "itemid",   "lbn",      "lba",         "block", "blockid", "blocknumber", "sector",
    "offset", "page",     "pageid",   "address",     "addr",  "url",     "uri",         "path",
    "file",   "filename", "hash",     "fingerprint", NULL,
};

static const char *const other_names[] = {
    "time",      "timestamp",
    "ts",        "date",
    "datetime",  "clocktime",
    "size",      "objsize",
    "bytes",     "length",
    "len",       "op",
    "operation", "type",
    "method",    "rw",
    "ttl",       "version",
    "latency",   "keysize",
    "valuesize", "nextaccessvtime",
    NULL,
};

/* What speaks for a column, least first. */
enum claim {
    CLAIM_NONE,
    CLAIM_POSSIBLE,
    CLAIM_USUAL_NAME,
    CLAIM_WANTED
};

static bool is_filler(char byte)
{
    return byte == ' ' || byte == '_' || byte == '-' || byte == '#';
}

static int lower(char byte)
{
    return byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte;
}

/* "Obj_ID" and "# obj id" are both "objid". */
static bool is_named(struct field heading, const char *name)
{
    for (size_t at = 0;; at++, name++) {
        while (at < heading.length && is_filler(heading.text[at])) {
            at++;
        }
        while (is_filler(*name)) {
            name++;
        }
        if (at == heading.length || !*name || lower(heading.text[at]) != lower(*name)) {
            return at == heading.length && !*name;
        }
    }
}

static bool is_among(struct field heading, const char *const *names)
{
    while (*names && !is_named(heading, *names)) {
        names++;
    }
    return *names != NULL;
}

bool columns_is_total(struct field label)
{
    static const char *const labels[] = {"total", "totals", "grandtotal", "sum", NULL};
    return label.length > 0 && lower(label.text[0]) >= 'a' && is_among(label, labels);
}

const char *columns_name_given(const char *column)
{
    return column && column[strspn(column, "0123456789")] ? column : NULL;
}

bool columns_is_wanted(struct field heading, const char *wanted)
{
    return wanted ? is_named(heading, wanted) : is_among(heading, key_names);
}

/* The sample stands at the header, if there is one. */
static struct field heading_of(const struct layout *layout, const struct sample *sample, size_t at)
{
    bool named = layout->header_line && at < sample->rows.count;
    return named ? sample->rows.fields[at] : (struct field){"", 0};
}

static enum claim claim_of(struct field heading, const struct profile *column, const char *wanted)
{
    if (wanted) {
        return is_named(heading, wanted) ? CLAIM_WANTED : CLAIM_NONE;
    }
    if (is_named(heading, "key")) {
        return CLAIM_WANTED;
    }
    /* An "id" that counts up may be no more than the number of the row. */
    bool numbers_rows = is_named(heading, "id") && column->varies && !column->skips;
    if (is_among(heading, key_names) && !numbers_rows) {
        return CLAIM_USUAL_NAME;
    }
    return column->filled == 0 || is_among(heading, other_names) ? CLAIM_NONE : CLAIM_POSSIBLE;
}

static bool ask(const struct layout *layout, const struct sample *sample, const char *doubt,
                struct message *problem)
{
    char list[320];
    struct text text = TEXT_OVER(list);
    for (size_t i = 0; i < sample->rows.reach; i++) {
        text_add(&text, "%s%zu %s", i ? ", " : "", i + 1, field_quote(sample->rows.fields[i]).text);
    }
    const char *more = layout->header_line ? "" : ", or take whole lines with --format text";
    if (layout->delimiter == DELIMITER_BLANKS && layout->width == 4) {
        more = ", or pass --format arc or --format text";
    }
    return message_set(problem,
                       "line %" PRIu64 ": %s. The columns are %s%s. Choose one with --column%s",
                       sample->rows.line, doubt, list, text.cut ? "..." : "", more);
}

/* A column that never changes yields to one that does. */
static bool choose_by_claim(struct layout *layout, const struct sample *sample, const char *wanted,
                            struct message *problem)
{
    unsigned best = 0;
    size_t rivals = 0;
    for (size_t i = 0; i < layout->reach; i++) {
        const struct profile *column = &sample->columns[i];
        enum claim claim = claim_of(heading_of(layout, sample, i), column, wanted);
        unsigned score = claim == CLAIM_NONE ? 0 : 2 * claim + (!wanted && column->varies);
        if (score > best) {
            best = score;
            rivals = 0;
            layout->column = i;
        }
        rivals += score > 0 && score == best;
    }
    if (rivals == 1 || (layout->reach == 1 && !wanted)) {
        return true;
    }
    struct message doubt = {0};
    if (wanted) {
        message_set(&doubt, "%s column is named %s", rivals ? "more than one" : "no",
                    field_quote((struct field){wanted, strlen(wanted)}).text);
    } else {
        message_set(&doubt, "%s column could be the key", rivals ? "more than one" : "no");
    }
    return ask(layout, sample, doubt.text, problem);
}

static bool choose_by_number(struct layout *layout, const struct sample *sample, const char *column,
                             struct message *problem)
{
    uint64_t number = 0;
    if (!field_to_unsigned((struct field){column, strlen(column)}, &number) || number == 0 ||
        number > layout->reach) {
        return ask(layout, sample, "there is no column of that number", problem);
    }
    layout->column = number - 1;
    return true;
}

bool columns_choose(struct layout *layout, struct sample *sample, const char *column,
                    struct message *problem)
{
    const char *wanted = columns_name_given(column);
    sample_profile(sample, layout->preamble);
    layout->begins_with_figures = 2 * sample->columns[0].figures > sample->row_count;
    sample_rewind(sample, layout->header_line ? layout->header_line - 1 : layout->preamble);
    if (!(layout->header_line ? sample_next(sample) : sample_next_data(sample))) {
        return true; /* there are no requests to misread */
    }
    bool chosen = column && !wanted ? choose_by_number(layout, sample, column, problem)
                                    : choose_by_claim(layout, sample, wanted, problem);
    if (layout->header_line) {
        layout->column_name = field_quote(heading_of(layout, sample, layout->column));
    }
    return chosen;
}

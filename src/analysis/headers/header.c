/* Cuts a header into its top-level declarations, and follows a function's types through them. */
#include "analysis/headers/header.h"

#include "prototype/selection.h"
#include "prototype/types.h"
#include "util/fail.h"

#include <stdlib.h>
#include <string.h>

enum {
    DEPTH_MAX = 64 /* of types that need types */
};

struct item {
    const char *start;
    const char *end;
    bool is_typedef;
    bool packed; /* under a #pragma pack */
    bool visited;
    size_t written_end; /* in the line of types; 0 if it is not there */
};

struct header {
    struct item *items;
    size_t count;
};

/* A place in an item, with the brackets that are open there. */
struct cursor {
    const struct item *item;
    struct token previous;
    struct token token;
    int braces;
    int parentheses;
};

static struct cursor cursor_over(const struct item *item)
{
    return (struct cursor){.item = item, .token = lexer_token_at(item->start)};
}

static bool cursor_is_inside(const struct cursor *cursor)
{
    return cursor->token.kind != TOKEN_END &&
           (!cursor->item->end || cursor->token.start < cursor->item->end);
}

static void cursor_advance(struct cursor *cursor)
{
    cursor->braces += token_is(cursor->token, "{") - token_is(cursor->token, "}");
    cursor->parentheses += token_is(cursor->token, "(") - token_is(cursor->token, ")");
    cursor->previous = cursor->token;
    cursor->token = lexer_after(cursor->token);
}

/* At a ';', or at the end of a function's body. */
static const char *end_of(struct item *item)
{
    bool body = false;
    struct cursor cursor = cursor_over(item);
    while (cursor_is_inside(&cursor)) {
        item->is_typedef |= !cursor.braces && token_is(cursor.token, "typedef");
        body |= !cursor.braces && !item->is_typedef && token_is(cursor.token, "{") &&
                token_is(cursor.previous, ")");
        cursor_advance(&cursor);
        if (cursor.braces <= 0 && token_is(cursor.previous, body ? "}" : ";")) {
            break;
        }
    }
    return cursor.previous.start + cursor.previous.length;
}

/* Of the lines that begin with #, the lexer shows only `#pragma pack(...)`. */
static const char *take_pack_pragma(struct token token, int *packs)
{
    while (token.kind != TOKEN_END && !token_is(token, "(")) {
        token = lexer_after(token);
    }
    token = lexer_after(token);
    *packs = token_is(token, ")") ? 0 : token_is(token, "pop") ? *packs - 1 : *packs + 1;
    while (token.kind != TOKEN_END && !token_is(token, ")")) {
        token = lexer_after(token);
    }
    return token.start + token.length;
}

struct header *header_split(const char *text)
{
    struct header *header = must_allocate(1, sizeof *header);
    int packs = 0;
    for (struct token token; (token = lexer_token_at(text)).kind != TOKEN_END;) {
        if (token_is(token, "#")) {
            text = take_pack_pragma(token, &packs);
            continue;
        }
        struct item item = {.start = token.start, .packed = packs > 0};
        text = item.end = end_of(&item);
        header->items = must_resize(header->items, header->count + 1, sizeof item);
        header->items[header->count++] = item;
    }
    return header;
}

enum name_kind {
    NAME_FUNCTION,
    NAME_TYPEDEF,
    NAME_TAG,
};

static bool declares_here(const struct cursor *cursor, enum name_kind kind)
{
    struct token next = lexer_after(cursor->token);
    bool tagged = token_is_among(cursor->previous, "struct union enum");
    if (kind == NAME_TAG) {
        return tagged && token_is(next, "{");
    }
    if (cursor->braces || tagged || cursor->item->is_typedef != (kind == NAME_TYPEDEF)) {
        return false;
    }
    if (cursor->parentheses) { /* (*name)(...) or (name)(...) */
        return cursor->parentheses == 1 && token_is_among(cursor->previous, "* (") &&
               token_is(next, ")") && token_is_among(lexer_after(next), "( [");
    }
    bool parameters_follow = token_is(next, "(") && !token_is(lexer_after(next), "*");
    return parameters_follow ||
           (kind == NAME_TYPEDEF && token_is_among(next, "; , [ __attribute__"));
}

/* The last, since glibc declares a function again to rename its symbol. */
static struct item *find(const struct header *header, struct token name, enum name_kind kind)
{
    for (size_t i = header->count; i-- > 0;) {
        struct item *item = &header->items[i];
        if (!memmem(item->start, (size_t)(item->end - item->start), name.start, name.length)) {
            continue;
        }
        for (struct cursor cursor = cursor_over(item); cursor_is_inside(&cursor);
             cursor_advance(&cursor)) {
            if (token_equals(cursor.token, name) && declares_here(&cursor, kind)) {
                return item;
            }
        }
    }
    return NULL;
}

static char *on_one_line(const struct item *item)
{
    char *line = must_allocate((size_t)(item->end - item->start) + 1, 1);
    char *end = line;
    for (struct cursor cursor = cursor_over(item); cursor_is_inside(&cursor);
         cursor_advance(&cursor)) {
        if (token_is(cursor.token, "__extension__")) {
            continue;
        }
        if (end > line && cursor.previous.start + cursor.previous.length != cursor.token.start) {
            *end++ = ' ';
        }
        end = mempcpy(end, cursor.token.start, cursor.token.length);
    }
    return line;
}

/* A type that is left out is unknown, so a pointer to it is marked. */
static bool add_if_understood(char **types, struct item *item)
{
    char bytes[256];
    struct text error = TEXT_OVER(bytes);
    struct selection selection;
    char *line = on_one_line(item);
    char *longer = must_format("%s%s ", *types, line);
    bool understood =
        !(item->packed && strchr(line, '{')) && selection_parse(&selection, longer, &error);
    if (understood) {
        selection_release(&selection);
    }
    free(understood ? *types : longer);
    *types = understood ? longer : *types;
    item->written_end = understood ? strlen(*types) : 0;
    free(line);
    return understood;
}

/* The types that were written only for one that then could not be. */
static void take_back(struct header *header, char *types, size_t length)
{
    types[length] = '\0';
    for (struct item *item = header->items; item < header->items + header->count; item++) {
        if (item->written_end > length) {
            item->written_end = 0;
            item->visited = false;
        }
    }
}

static bool is_standard(struct token word, bool tag)
{
    struct type type;
    return types_is_keyword(word) || token_is(word, "__attribute__") ||
           types_find(&(struct type_names){0}, word, tag, &type);
}

static void add_types_of(struct header *header, const struct item *user, char **types, int depth)
{
    for (struct cursor cursor = cursor_over(user); depth < DEPTH_MAX && cursor_is_inside(&cursor);
         cursor_advance(&cursor)) {
        bool tag = token_is_among(cursor.previous, "struct union");
        if (cursor.token.kind != TOKEN_WORD || is_standard(cursor.token, tag)) {
            continue;
        }
        struct item *item = find(header, cursor.token, tag ? NAME_TAG : NAME_TYPEDEF);
        if (item && !item->visited) {
            item->visited = true;
            size_t length = strlen(*types);
            add_types_of(header, item, types, depth + 1);
            if (!add_if_understood(types, item)) {
                take_back(header, *types, length);
            }
        }
    }
}

/* `double (f)(double)` keeps a macro of the same name from expanding. */
static void unwrap_name(char *line, const char *name)
{
    char *wrapped = must_format("(%s)", name);
    char *at = strstr(line, wrapped);
    if (at) {
        at[0] = at[strlen(wrapped) - 1] = ' ';
    }
    free(wrapped);
}

struct excerpted header_excerpt(struct header *header, const char *name)
{
    struct item *function =
        find(header, (struct token){.start = name, .length = strlen(name)}, NAME_FUNCTION);
    if (!function) {
        return (struct excerpted){0};
    }
    for (size_t i = 0; i < header->count; i++) {
        header->items[i].visited = false;
        header->items[i].written_end = 0;
    }
    struct excerpted excerpt = {must_format("%s", ""), on_one_line(function)};
    add_types_of(header, function, &excerpt.types, 0);
    unwrap_name(excerpt.function, name);
    /* An inline definition stands for its declaration. */
    excerpt.function[strcspn(excerpt.function, "{")] = '\0';
    return excerpt;
}

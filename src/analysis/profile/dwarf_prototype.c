/* Finds a function's entry with libdw, and spells its types in plain C. */
#include "analysis/profile/dwarf_prototype.h"

#include "util/fail.h"

#include <dwarf.h>
#include <elfutils/libdwfl.h>
#include <stdlib.h>
#include <string.h>

#define OTHER_TYPE "void *"

enum {
    LINKS_MAX = 16
};

static bool follow(Dwarf_Die *entry, unsigned link, Dwarf_Die *target)
{
    Dwarf_Attribute attribute;
    return dwarf_formref_die(dwarf_attr_integrate(entry, link, &attribute), target) != NULL;
}

/* Past typedefs and qualifiers. Returns false for void. */
static bool type_of(Dwarf_Die *entry, Dwarf_Die *type, bool *is_const)
{
    bool found = follow(entry, DW_AT_type, type);
    for (int links = 0; found && links < LINKS_MAX; links++) {
        int tag = dwarf_tag(type);
        if (tag != DW_TAG_typedef && tag != DW_TAG_const_type && tag != DW_TAG_volatile_type &&
            tag != DW_TAG_restrict_type) {
            break;
        }
        *is_const |= tag == DW_TAG_const_type;
        found = follow(type, DW_AT_type, type);
    }
    return found;
}

static const char *spell_integer(int size)
{
    static const char *const by_size[] = {[1] = "int8_t", [2] = "short", [4] = "int", [8] = "long"};
    return size > 0 && size <= (int)sizeof(long) && by_size[size] ? by_size[size] : OTHER_TYPE;
}

static const char *spell_base(Dwarf_Die *type)
{
    Dwarf_Attribute attribute;
    Dwarf_Word encoding = 0;
    dwarf_formudata(dwarf_attr(type, DW_AT_encoding, &attribute), &encoding);
    int size = dwarf_bytesize(type);
    if (encoding == DW_ATE_complex_float) {
        return size == sizeof(float _Complex)    ? "float _Complex"
               : size == sizeof(double _Complex) ? "double _Complex"
                                                 : OTHER_TYPE;
    }
    if (encoding == DW_ATE_UTF) {
        return spell_integer(size);
    }
    const char *name = dwarf_diename(type);
    return name ? name : OTHER_TYPE;
}

static const char *spell_type(Dwarf_Die *entry)
{
    Dwarf_Die type;
    Dwarf_Die target;
    bool is_const = false;
    if (!type_of(entry, &type, &is_const)) {
        return "void";
    }
    switch (dwarf_tag(&type)) {
    case DW_TAG_base_type:
        return spell_base(&type);
    case DW_TAG_enumeration_type:
        return spell_integer(dwarf_bytesize(&type));
    case DW_TAG_pointer_type:
        is_const = false;
        return type_of(&type, &target, &is_const) && is_const &&
                       dwarf_tag(&target) == DW_TAG_base_type &&
                       strcmp(spell_base(&target), "char") == 0
                   ? "const char *"
                   : OTHER_TYPE;
    default:
        return OTHER_TYPE;
    }
}

static char *spell_function(Dwarf_Die *function, const char *symbol)
{
    /* The code of a function that is also inlined need not list every parameter. */
    Dwarf_Die declared = *function;
    follow(function, DW_AT_abstract_origin, &declared);
    char *parameters = NULL;
    Dwarf_Die child;
    for (int end = dwarf_child(&declared, &child); !end; end = dwarf_siblingof(&child, &child)) {
        if (dwarf_tag(&child) == DW_TAG_unspecified_parameters) {
            list_append(&parameters, ", ", "...");
        } else if (dwarf_tag(&child) == DW_TAG_formal_parameter) {
            const char *type = spell_type(&child);
            const char *name = dwarf_diename(&child);
            list_append(&parameters, ", ", "%s%s%s", type, name && !strchr(type, '*') ? " " : "",
                        name ? name : "");
        }
    }
    char *prototype =
        must_format("%s %s(%s)", spell_type(&declared), symbol, parameters ? parameters : "void");
    free(parameters);
    return prototype;
}

struct search {
    const struct hot_function *function;
    Dwarf_Addr address;
    char *prototype;
};

static int consider(Dwarf_Die *entry, void *context)
{
    struct search *search = context;
    if (dwarf_haspc(entry, search->address) <= 0) {
        return DWARF_CB_OK;
    }
    search->prototype = spell_function(entry, search->function->name);
    return DWARF_CB_ABORT;
}

char *dwarf_prototype(const struct hot_function *function)
{
    /* This finds separate debugging files too, by build id and by name. */
    static const Dwfl_Callbacks callbacks = {.find_elf = dwfl_build_id_find_elf,
                                             .find_debuginfo = dwfl_standard_find_debuginfo,
                                             .section_address = dwfl_offline_section_address};
    Dwfl *session = function->definition.is_indirect ? NULL : dwfl_begin(&callbacks);
    if (!session) {
        return NULL;
    }
    Dwfl_Module *module = dwfl_report_elf(session, "", function->library, -1, 0, true);
    dwfl_report_end(session, NULL, NULL);
    struct search search = {.function = function};
    Dwarf_Addr bias = 0;
    for (Dwarf_Die *unit = NULL;
         module && !search.prototype && (unit = dwfl_module_nextcu(module, unit, &bias));) {
        search.address = function->definition.address - bias;
        /* An assembler's entries list no parameters. */
        if (dwarf_haspc(unit, search.address) > 0 &&
            dwarf_srclang(unit) != DW_LANG_Mips_Assembler) {
            dwarf_getfuncs(unit, consider, &search, 0);
        }
    }
    dwfl_end(session);
    return search.prototype;
}

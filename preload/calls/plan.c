/* Works out a function's key and answer from its signature. */
#include "calls/plan.h"

#include "calls/convention.h"
#include "calls/objects.h"
#include "calls/verification.h"

#include <stdlib.h>

static size_t words_of(const struct parameter *parameter)
{
    bool absent = parameter->role != ROLE_VALUE || parameter->layout.kind == KIND_VOID;
    return absent ? 0 : (parameter->layout.size + sizeof(uint64_t) - 1) / sizeof(uint64_t);
}

/* Leaves out padding, and whatever a register holds above a narrow value. */
static uint64_t mask_of(const struct layout *layout, size_t word)
{
    unsigned char bytes[sizeof(uint64_t)];
    for (size_t i = 0; i < sizeof bytes; i++) {
        size_t byte = word * sizeof bytes + i;
        bytes[i] = byte < layout->size && !layout_is_padding(layout, byte) ? UINT8_MAX : 0;
    }
    uint64_t mask;
    memcpy(&mask, bytes, sizeof mask);
    return mask;
}

static void add_pieces(struct plan *plan, const struct parameter *parameter,
                       const uint16_t offsets[2])
{
    if (parameter->role == ROLE_HANDLE) {
        plan->pieces[plan->piece_count++] = (struct piece){UINT64_MAX, offsets[0]};
    }
    for (size_t word = 0; word < words_of(parameter); word++) {
        struct piece piece = {mask_of(&parameter->layout, word),
                              word ? offsets[1] + (word - 1) * sizeof(uint64_t) : offsets[0]};
        if (!plan->packed_piece.mask && piece.mask <= UINT32_MAX) {
            plan->packed_piece = piece;
        } else {
            plan->pieces[plan->piece_count++] = piece;
        }
    }
}

static void plan_result(struct plan *plan, const struct parameter *result)
{
    size_t words = words_of(result);
    for (size_t word = 0; word < words; word++) {
        plan->result_masks[word] = mask_of(&result->layout, word);
    }
    plan->answer_size = (uint16_t)(offsetof(struct answer, result) + words * sizeof(uint64_t));
}

/* An offset into an argument means the same everywhere, but a static string's place may not. */
static bool holds_address(const struct parameter *parameter)
{
    return parameter->role == ROLE_HANDLE || parameter->role == ROLE_STATIC_STRING ||
           parameter->role == ROLE_STATIC_STRUCT || parameter->layout.address_count;
}

struct plan *plan_make(struct memo_function *function, const struct signature *signature,
                       bool libm_only)
{
    size_t words = 0;
    bool scalars_only = signature->result.role == ROLE_VALUE;
    bool addresses = holds_address(&signature->result);
    for (uint32_t i = 0; i < signature->parameter_count; i++) {
        words +=
            words_of(&signature->parameters[i]) + (signature->parameters[i].role == ROLE_HANDLE);
        addresses |= holds_address(&signature->parameters[i]);
        scalars_only &= signature->parameters[i].role == ROLE_VALUE;
    }
    struct plan *plan =
        calloc(1, sizeof *plan + words * sizeof *plan->pieces + sizeof(struct verification));
    if (!plan) {
        return NULL;
    }
    plan->function = function;
    plan->signature = signature;
    plan->name_hash = symbols_hash(function->name);
    plan->libm_only = libm_only;
    plan->scalars_only = scalars_only;
    plan->guarded = !scalars_only && !libm_only;
    function->unshared = addresses || signature->is_private;
    plan->verification = (struct verification *)&plan->pieces[words];
    struct cursor cursor = {0};
    for (uint32_t i = 0; i < signature->parameter_count; i++) {
        convention_assign(&cursor, &signature->parameters[i], plan->convention.offsets[i]);
        add_pieces(plan, &signature->parameters[i], plan->convention.offsets[i]);
    }
    plan->convention.stack_size = (uint32_t)geometry_round_up(cursor.stack, VECTOR);
    plan->convention.result_class = convention_class_of(&signature->result);
    /* Even under no mask, a word that the last call wrote would make this one wait for it. */
    if (!plan->packed_piece.mask && plan->piece_count) {
        plan->packed_piece.offset = plan->pieces[0].offset;
    }
    plan_result(plan, &signature->result);
    return plan;
}

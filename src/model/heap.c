/* A binary heap of one set's entries, with the next victim on top. */
#include "model/entries.h"

static bool goes_before(const struct heap *heap, const struct rank *one, const struct rank *other)
{
    if (one->odd_epoch != other->odd_epoch) {
        return one->odd_epoch != heap->odd_epoch;
    }
    return one->priority != other->priority ? one->priority < other->priority
                                            : one->tie < other->tie;
}

static void place(const struct heap *heap, uint32_t position, const struct rank *rank)
{
    heap->ranks[position] = *rank;
    heap->entries[rank->entry].position = position;
}

void heap_replace(const struct heap *heap, uint32_t position, struct rank rank)
{
    const struct rank *ranks = heap->ranks;
    while (position > 0 && goes_before(heap, &rank, &ranks[(position - 1) / 2])) {
        place(heap, position, &ranks[(position - 1) / 2]);
        position = (position - 1) / 2;
    }
    for (uint32_t child; (child = 2 * position + 1) < heap->set->count; position = child) {
        child +=
            child + 1 < heap->set->count && goes_before(heap, &ranks[child + 1], &ranks[child]);
        if (!goes_before(heap, &ranks[child], &rank)) {
            break;
        }
        place(heap, position, &ranks[child]);
    }
    place(heap, position, &rank);
}

void heap_push(const struct heap *heap, struct rank rank)
{
    heap_replace(heap, heap->set->count++, rank);
}

void heap_remove(const struct heap *heap, uint32_t position)
{
    uint32_t last = --heap->set->count;
    if (position != last) {
        heap_replace(heap, position, heap->ranks[last]);
    }
}

/* The change counters miss no change, and do not wear out. */
#include "store/holds.h"
#include "support/unit.h"

#include <sys/wait.h>
#include <unistd.h>

static uint64_t dependency(uint64_t number)
{
    return dependency_of(DEPENDS_ON_STATE, hash_mix(number));
}

static struct change_counters *new_counters(void)
{
    struct change_counters *counters = change_counters_join_or_create(NULL);
    CU_ASSERT_PTR_NOT_NULL_FATAL(counters);
    return counters;
}

UNIT_TEST(a_million_other_changes_leave_what_is_watched_alone)
{
    const uint64_t watched = 40000;
    struct change_counters *counters = new_counters();
    for (uint64_t i = 0; i < watched; i++) {
        invalidation_watch(counters, dependency(i));
    }
    uint64_t checked = change_counters_tick(counters);
    for (uint64_t i = 0; i < 3000000; i++) {
        invalidate(counters, dependency(watched + i));
    }
    uint64_t doubted = 0;
    for (uint64_t i = 0; i < watched; i++) {
        doubted += invalidation_last(counters, dependency(i)).tick > checked;
    }
    CU_ASSERT(doubted <= watched / 1000);
}

UNIT_TEST(no_change_is_missed_when_watches_are_pushed_out)
{
    enum {
        COUNT = 2 * CHANGE_LINES * WATCHES_PER_LINE
    };
    static uint64_t changed_after[COUNT];
    static bool is_watched[COUNT];
    struct change_counters *counters = new_counters();
    uint64_t missed = 0;
    for (uint64_t step = 0; step < 4 * (uint64_t)COUNT; step++) {
        uint64_t which = hash_mix(step) % COUNT;
        if (step % 3) {
            missed += invalidation_watch(counters, dependency(which)) < changed_after[which];
            is_watched[which] = true;
        } else {
            changed_after[which] = counters->clock + 1;
            invalidate(counters, dependency(which));
            missed += is_watched[which] && counters->latest < changed_after[which];
        }
    }
    for (uint64_t i = 0; i < COUNT; i++) {
        missed += invalidation_last(counters, dependency(i)).tick < changed_after[i];
    }
    CU_ASSERT_EQUAL(missed, 0);
}

UNIT_TEST(a_collision_is_never_taken_for_a_certain_change)
{
    struct change_counters *counters = new_counters();
    for (uint64_t i = 1; i < 1000000; i++) {
        invalidate(counters, dependency(i));
    }
    CU_ASSERT(invalidation_watch(counters, dependency(0)) > 0);
    CU_ASSERT_FALSE(invalidation_last(counters, dependency(0)).is_certain);
    invalidate(counters, dependency(0));
    CU_ASSERT_TRUE(invalidation_last(counters, dependency(0)).is_certain);
}

static uint64_t owner_that_has_ended(void)
{
    pid_t child = fork();
    if (child == 0) {
        _exit(0);
    }
    CU_ASSERT_EQUAL(waitpid(child, NULL, 0), child);
    return holds_owner_beside(holds_own_owner(), child);
}

UNIT_TEST(the_holds_of_the_dead_are_swept_and_count_as_changes)
{
    struct change_counters *counters = new_counters();
    uint64_t dead = owner_that_has_ended();
    uint16_t own = holds_take(counters, holds_own_owner(), dependency(0));
    uint64_t checked = change_counters_tick(counters);
    uint64_t refused = 0;
    for (uint64_t i = 1; i <= 100000; i++) {
        refused += !holds_take(counters, dead, dependency(i));
    }
    CU_ASSERT_EQUAL(refused, 0);
    CU_ASSERT_FALSE(holds_exist(counters, dependency(100000)));
    CU_ASSERT(invalidation_last(counters, dependency(100000)).tick > checked);
    CU_ASSERT_EQUAL(holds_count(counters, 0), 1);
    holds_release(counters, dead, own, true);
    CU_ASSERT_TRUE(holds_exist(counters, dependency(0)));
    holds_release(counters, holds_own_owner(), own, true);
    CU_ASSERT_EQUAL(holds_count(counters, 0), 0);
}

UNIT_TEST(an_id_in_another_namespace_is_never_judged)
{
    struct change_counters *counters = new_counters();
    holds_take(counters, owner_that_has_ended() + (UINT64_C(1) << 32), dependency(0));
    CU_ASSERT_TRUE(holds_exist(counters, dependency(0)));
}

UNIT_TEST(a_living_hold_is_never_taken_over)
{
    struct change_counters *counters = new_counters();
    uint64_t self = holds_own_owner();
    uint64_t taken = 0;
    for (uint64_t i = 0; i < HOLDS_MAX + 10; i++) {
        taken += holds_take(counters, self, dependency(i)) != 0;
    }
    CU_ASSERT_EQUAL(taken, HOLDS_MAX);
    CU_ASSERT_EQUAL(holds_count(counters, 0), HOLDS_MAX);
}

/* Joining a table that is not what it should be. The last test is a fuzzer. */
#include "cache/shared/layout.h"
#include "sharing/fixture.h"
#include "support/random.h"
#include "support/unit.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/shm.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

enum {
    NOBODY = 65534
};

/* Makes the table anew, with some entries. */
static struct share_params make(const char *name, uint64_t memory)
{
    remove(fixture_path(name));
    struct sacache *table = fixture_open(name, memory);
    if (!table) {
        abort();
    }
    struct share_params params = table->share->params;
    fixture_request(table, 0, 100);
    table_destroy(table);
    return params;
}

static void write_terms(const char *name, const struct share_params *params)
{
    int fd = open(fixture_path(name), O_WRONLY);
    CU_ASSERT(write(fd, params, sizeof *params) == sizeof *params);
    close(fd);
}

static enum share_problem problem_with(const char *name, struct share_request request)
{
    struct sacache *table = fixture_open_as(name, request);
    if (table) {
        table_destroy(table);
    }
    return fixture_result.problem;
}

static enum share_problem problem_of(const char *name)
{
    return problem_with(name, (struct share_request){0});
}

static mode_t mode_of(const char *name)
{
    struct stat status = {0};
    stat(fixture_path(name), &status);
    return status.st_mode & 07777;
}

UNIT_TEST(it_is_0600_in_a_0700_folder_whatever_the_umask)
{
    fixture_folder();
    mode_t before = umask(0277);
    make("modes", MIB);
    umask(0);
    make("modes2", MIB);
    umask(before);
    CU_ASSERT(mode_of("") == 0700 && mode_of("modes") == 0600 && mode_of("modes2") == 0600);
}

UNIT_TEST(what_others_may_read_or_write_is_refused)
{
    make("open", MIB);
    for (mode_t bit = 1; bit < 0100; bit *= 2) {
        chmod(fixture_path("open"), 0600 | bit);
        CU_ASSERT_EQUAL(problem_of("open"), SHARE_UNSAFE);
        chmod(fixture_path("open"), 0600);
        chmod(fixture_path(""), 0700 | bit);
        CU_ASSERT_EQUAL(problem_of("open"), SHARE_UNSAFE);
        chmod(fixture_path(""), 0700);
    }
    CU_ASSERT_EQUAL(problem_of("open"), SHARE_FINE);
    const char *names[] = {"open", ""};
    for (int i = 0; geteuid() == 0 && i < 2 && chown(fixture_path(names[i]), NOBODY, 0) == 0; i++) {
        CU_ASSERT_EQUAL(problem_of("open"), SHARE_UNSAFE);
        CU_ASSERT(chown(fixture_path(names[i]), 0, 0) == 0);
    }
}

UNIT_TEST(a_link_or_another_kind_of_file_is_refused)
{
    make("target", MIB);
    int folder = open(fixture_path(""), O_RDONLY);
    CU_ASSERT(symlinkat("target", folder, "soft") == 0 && problem_of("soft") == SHARE_UNSAFE);
    CU_ASSERT(linkat(folder, "target", folder, "hard", 0) == 0 &&
              problem_of("hard") == SHARE_UNSAFE);
    CU_ASSERT(mkfifoat(folder, "pipe", 0600) == 0 && problem_of("pipe") == SHARE_UNSAFE);
    CU_ASSERT(mkdirat(folder, "folder", 0700) == 0 && problem_of("folder") == SHARE_UNSAFE);

    char own[32];
    snprintf(own, sizeof own, "folder/sacache-%u", geteuid());
    CU_ASSERT(symlinkat("..", folder, own) == 0);
    CU_ASSERT(!share_open(fixture_path("folder"), "modes", NULL, &fixture_result));
    CU_ASSERT_EQUAL(fixture_result.problem, SHARE_UNSAFE);
    CU_ASSERT(!share_open("/proc", "modes", NULL, &fixture_result));
    CU_ASSERT_EQUAL(fixture_result.problem, SHARE_UNSAFE);
    close(folder);
}

UNIT_TEST(another_version_or_processor_is_told_from_damage)
{
    const struct share_params right = make("other", MIB);
    struct share_params params[] = {right, right, right, right};
    params[0].layout_version++;
    params[1].processor++;
    params[2].magic = __builtin_bswap64(right.magic);
    params[3].config.seed++;
    for (int i = 0; i < 4; i++) {
        write_terms("other", &params[i]);
        CU_ASSERT_EQUAL(problem_of("other"), i < 3 ? SHARE_FOREIGN : SHARE_DAMAGED);
    }
    CU_ASSERT(share_remove(fixture_folder(), "other", &fixture_result));
}

/* If this fails, an older version would misread the table: raise SHARE_LAYOUT_VERSION with it. */
UNIT_TEST(the_layout_is_the_one_that_its_version_names)
{
    struct share_request request = {
        .memory = MIB, .policy = SACACHE_POLICY_S3FIFO, .insists_on_seed = true};
    struct sacache *table = fixture_open_as("layout", request);
    const uint8_t *bytes = (const uint8_t *)table->share->header;
    uint64_t digest = 0;
    fixture_request(table, 0, 5000);
    fixture_request(table, FIRST_BLOCK, 50);
    for (size_t at = sizeof(struct share_params); at < MIB; at++) {
        digest = hash_mix(digest + bytes[at]);
    }
    printf("%lx; ", digest);
    CU_ASSERT(SHARE_LAYOUT_VERSION == 5 && digest == UINT64_C(0x01847a0b51f7cfa7));
    table_destroy(table);
}

UNIT_TEST(each_setting_that_is_insisted_on_must_agree)
{
    make("settings", MIB);
    const struct {
        const char *name;
        struct share_request request;
    } differing[] = {
        {"memory", {.memory = 2 * MIB}},
        {"entries", {.config.entries = 100}},
        {"block", {.config.entry_size = KIB}},
        {"ways", {.config.ways = 2}},
        {"rehash-period", {.config.rehash_period = 7}},
        {"rehash", {.config.rehash = SACACHE_REHASH_OFF, .insists_on_rehash = true}},
        {"seed", {.insists_on_seed = true}},
        {"policy", {.policy = SACACHE_POLICY_S3FIFO, .insists_on_policy = true}},
    };
    for (size_t i = 0; i < sizeof differing / sizeof *differing; i++) {
        CU_ASSERT_EQUAL_FATAL(problem_with("settings", differing[i].request), SHARE_MISMATCH);
        CU_ASSERT_STRING_EQUAL(fixture_result.detail, differing[i].name);
    }
    struct share_request same = {
        .config.entry_size = BLOCK, .memory = MIB, .insists_on_policy = true};
    CU_ASSERT_EQUAL(problem_with("settings", same), SHARE_FINE);
}

UNIT_TEST(a_truncated_file_is_refused_even_if_it_was_lengthened_again)
{
    const off_t lengths[] = {0, 50, 4096, MIB - 1, MIB + 1};
    for (size_t i = 0; i < sizeof lengths / sizeof *lengths; i++) {
        make("short", MIB);
        CU_ASSERT(truncate(fixture_path("short"), lengths[i]) == 0);
        CU_ASSERT_EQUAL(problem_of("short"), SHARE_DAMAGED);
        CU_ASSERT(truncate(fixture_path("short"), MIB) == 0);
        CU_ASSERT_EQUAL(problem_of("short"), lengths[i] <= 4096 ? SHARE_DAMAGED : SHARE_FINE);
    }
}

static bool survives_losses(void)
{
    struct sacache *table = fixture_open("cut", 8 * MIB);
    fixture_request(table, 0, 100);
    bool cut = truncate(fixture_path("cut"), 4 * MIB) == 0 && unlink(fixture_path("cut")) == 0;
    fixture_request(table, FIRST_BLOCK, 3000);
    bool works =
        fixture_request(table, FIRST_BLOCK + 2900, 100) == 100 && share_usage(table).out_of_space;
    table_destroy(table);
    return cut && works;
}

UNIT_TEST(a_member_survives_the_loss_of_what_is_unused_and_of_the_name)
{
    CU_ASSERT(survives_losses());
}

UNIT_TEST(so_does_one_whose_kernel_cannot_populate_pages)
{
    struct sock_filter madvise_is_invalid[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_madvise, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EINVAL),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    fixture_folder();
    pid_t child = fixture_fork();
    if (child == 0) {
        if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
            prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER,
                  &(struct sock_fprog){4, madvise_is_invalid}) != 0) {
            fputs("not tried: there is no seccomp; ", stderr);
        }
        _exit(!survives_losses());
    }
    CU_ASSERT(fixture_succeeded(child));
}

UNIT_TEST(a_limit_on_the_size_of_files_shrinks_it_and_raises_no_signal)
{
    fixture_folder();
    pid_t child = fixture_fork();
    if (child == 0) {
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){MIB, MIB});
        _exit(!fixture_open("limited", 8 * MIB) || fixture_result.problem != SHARE_SHRUNK);
    }
    CU_ASSERT(fixture_succeeded(child));
}

UNIT_TEST(a_ticket_opens_only_its_own_table_and_only_while_it_has_members)
{
    struct share_ticket ticket;
    struct shmid_ds status;
    struct sacache *maker =
        share_create_unnamed(&(struct share_request){.memory = MIB}, &ticket, &fixture_result);
    struct sacache *member = share_join_unnamed(ticket, NULL, &fixture_result);
    CU_ASSERT_FATAL(maker && member);
    table_destroy(maker);
    struct share_ticket stale = {ticket.segment, ticket.id + 2};
    CU_ASSERT(!share_join_unnamed(stale, NULL, &fixture_result));
    CU_ASSERT_EQUAL(fixture_result.problem, SHARE_ABSENT);
    CU_ASSERT(shmctl(ticket.segment, IPC_STAT, &status) == 0 && status.shm_nattch == 1);
    if (geteuid() == 0 && seteuid(NOBODY) == 0) {
        CU_ASSERT(!share_join_unnamed(ticket, NULL, &fixture_result));
        CU_ASSERT(fixture_result.problem == SHARE_UNSAFE && seteuid(0) == 0);
    }
    status.shm_perm.mode |= 0060;
    CU_ASSERT(shmctl(ticket.segment, IPC_SET, &status) == 0);
    CU_ASSERT(!share_join_unnamed(ticket, NULL, &fixture_result));
    CU_ASSERT_EQUAL(fixture_result.problem, SHARE_UNSAFE);
    table_destroy(member);
    CU_ASSERT(shmctl(ticket.segment, IPC_STAT, &status) < 0);
}

static void mutate(struct share_params *params, struct random *random)
{
    uint32_t words[sizeof *params / sizeof(uint32_t)];
    memcpy(words, params, sizeof words);
    for (uint64_t left = 1 + random_below(random, 3); left; left--) {
        uint32_t *word = &words[random_below(random, sizeof words / sizeof *words)];
        uint32_t bit = UINT32_C(1) << random_below(random, 32);
        uint32_t choices[] = {0, 1, UINT32_MAX, bit, *word ^ bit, *word + 1, *word / 2, *word * 2};
        *word = choices[random_below(random, sizeof choices / sizeof *choices)];
    }
    memcpy(params, words, sizeof words);
}

/* With the checksum put right, so that other params are laid over what the true ones left. */
UNIT_TEST(any_terms_are_refused_or_give_a_table_that_is_never_wrong)
{
    const char *asked = getenv("FUZZ_ROUNDS");
    long rounds = asked ? strtol(asked, NULL, 10) : 3000;
    struct random random = {1};
    long accepted = 0;
    for (long round = 0; round < rounds; round++) {
        struct share_params params = make("fuzz", SHARE_MEMORY_MIN);
        mutate(&params, &random);
        if (round % 8) {
            share_set_checksum(&params);
        }
        write_terms("fuzz", &params);
        struct sacache *table = fixture_open("fuzz", 0);
        if (table) {
            fixture_request(table, 0, 200);
            fixture_request(table, FIRST_BLOCK, 60);
            CU_ASSERT(share_count_entries(table) <= table->config.entries);
            table_destroy(table);
            accepted++;
        }
    }
    CU_ASSERT(accepted > rounds / 10 && accepted < rounds * 9 / 10);
}

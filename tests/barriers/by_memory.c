/* Memory that is shared with the other players, or with the kernel through io_uring. */
#include "barriers/channel.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/shm.h>
#include <sys/uio.h>
#include <unistd.h>

enum {
    SHARED_SIZE = 4096
};

static _Atomic int *turns_ended;

static void *map_shared(size_t size, int protection, int fd, off_t offset)
{
    void *memory =
        mmap(NULL, size, protection, MAP_SHARED | (fd < 0 ? MAP_ANONYMOUS : 0), fd, offset);
    CHECK(memory != MAP_FAILED);
    return memory;
}

static void map_anonymous(void)
{
    turns_ended = map_shared(SHARED_SIZE, PROT_READ | PROT_WRITE, -1, 0);
}

static void map_descriptor(int fd, int protection)
{
    CHECK(ftruncate(fd, SHARED_SIZE) == 0);
    turns_ended = map_shared(SHARED_SIZE, protection, fd, 0);
    CHECK(close(fd) == 0);
}

static void map_named(void)
{
    map_descriptor(open("memory", O_RDWR | O_CREAT, 0600), PROT_READ | PROT_WRITE);
}

static void map_and_unprotect(void)
{
    map_descriptor(open("memory", O_RDWR | O_CREAT, 0600), PROT_NONE);
    CHECK(mprotect((void *)turns_ended, SHARED_SIZE, PROT_READ | PROT_WRITE) == 0);
}

static void map_memfd(void)
{
    map_descriptor(memfd_create("turns", 0), PROT_READ | PROT_WRITE);
}

static void attach_segment(void)
{
    int id = shmget(IPC_PRIVATE, SHARED_SIZE, 0600);
    if (id < 0) {
        channel_skip("System V shared memory");
    }
    turns_ended = shmat(id, NULL, 0);
    CHECK(shmctl(id, IPC_RMID, NULL) == 0 && (long)turns_ended != -1);
}

static void end_turn(void)
{
    *turns_ended = turn + 1;
}

#define MEMORY(name, ...)                                                                          \
    CHANNEL(name, *turns_ended == turn + 1, .tell = end_turn, .may_bypass = true, __VA_ARGS__)
MEMORY(memory_anonymous, .create = map_anonymous)
MEMORY(memory_named, .join = map_named)
MEMORY(memory_mprotect, .join = map_and_unprotect)
MEMORY(memory_memfd, .create = map_memfd)
MEMORY(memory_shmat, .create = attach_segment)

static sem_t *semaphore;

static void open_semaphore(void)
{
    char name[32];
    snprintf(name, sizeof name, "/sacache-test.%d", getpid());
    semaphore = sem_open(name, O_CREAT | O_EXCL, 0600, 0);
    if (semaphore == SEM_FAILED) {
        channel_skip("named semaphores");
    }
    CHECK(sem_unlink(name) == 0);
}

static void post(void)
{
    CHECK(sem_post(semaphore) == 0);
}

CHANNEL(sem_open, sem_wait(semaphore) == 0, .create = open_semaphore, .tell = post,
        .may_bypass = true)

#if __has_include(<linux/io_uring.h>) && defined SYS_io_uring_setup
#include <linux/io_uring.h>

static int ends[2];
static char byte;

static void create_pipe(void)
{
    CHECK(pipe(ends) == 0);
}

static void send_byte(void)
{
    CHECK(write(ends[1], "!", 1) == 1);
}

static void ask_for_byte(struct io_uring_sqe *request)
{
    static struct iovec one_byte = {&byte, 1};
    byte = 0;
    *request = (struct io_uring_sqe){
        .opcode = IORING_OP_READV, .fd = ends[0], .addr = (size_t)&one_byte, .len = 1};
}

static int ring;
static struct io_uring_params layout;
static char *submissions;
static struct io_uring_sqe *requests;

/* Completions are never taken off, so there is room for those of every turn. */
enum {
    RING_ENTRIES = 16
};

static void set_up_ring(void)
{
    ring = (int)syscall(SYS_io_uring_setup, RING_ENTRIES, &layout);
    if (ring < 0) {
        channel_skip("io_uring");
    }
    submissions = map_shared(layout.sq_off.array + RING_ENTRIES * sizeof(unsigned),
                             PROT_READ | PROT_WRITE, ring, IORING_OFF_SQ_RING);
    requests =
        map_shared(RING_ENTRIES * sizeof *requests, PROT_READ | PROT_WRITE, ring, IORING_OFF_SQES);
}

/* The call is unseen, since a program that polls its ring makes none. */
static bool receive_by_ring(void)
{
    ask_for_byte(requests);
    unsigned submitted = ++*(_Atomic unsigned *)(submissions + layout.sq_off.tail);
    return unseen(SYS_io_uring_enter, ring, 1, submitted, IORING_ENTER_GETEVENTS, NULL, 0L) == 1 &&
           byte == '!';
}

#define RING .create = create_pipe, .tell = send_byte, .may_bypass = true
CHANNEL(io_uring, receive_by_ring(), RING, .join = set_up_ring)

/* liburing makes its system calls itself, past libc. Its struct io_uring is smaller than this. */
static long library_ring[128];
static struct io_uring_sqe *(*next_request)(void *ring);
static int (*submit_and_wait)(void *ring, unsigned completions);

static void set_up_liburing(void)
{
    if (!dlopen("liburing.so.2", RTLD_NOW | RTLD_GLOBAL)) {
        channel_skip("liburing");
    }
    int (*initialize)(unsigned, void *, unsigned) = channel_function("io_uring_queue_init");
    next_request = channel_function("io_uring_get_sqe");
    submit_and_wait = channel_function("io_uring_submit_and_wait");
    if (initialize(RING_ENTRIES, library_ring, 0) != 0) {
        channel_skip("io_uring");
    }
}

static bool receive_by_liburing(void)
{
    static unsigned submitted;
    ask_for_byte(next_request(library_ring));
    return submit_and_wait(library_ring, ++submitted) == 1 && byte == '!';
}

CHANNEL(liburing, receive_by_liburing(), RING, .join = set_up_liburing)
#endif

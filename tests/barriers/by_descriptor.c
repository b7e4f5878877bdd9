/* Channels that carry a byte, or are seen to be ready: pipes, sockets, terminals and their like. */
#include "barriers/channel.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <sys/select.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <sys/un.h>
#include <unistd.h>

static int ends[2]; /* to read and to write */
static char byte;
static char bulk[65536];
static struct iovec one_byte = {&byte, 1};

static void send_byte(void)
{
    CHECK(write(ends[1], "\n", 1) == 1);
}

static bool drain(void)
{
    return unseen(SYS_read, ends[0], &byte, 1L) == 1;
}

/* What _FORTIFY_SOURCE calls. Each takes the size of the buffer as a further argument. */
#define FORTIFIED(type, name, ...) ((type(*)(__VA_ARGS__))channel_function("__" #name "_chk"))

static void create_pipe(void)
{
    CHECK(pipe(ends) == 0);
}

static void create_fifo(void)
{
    CHECK(mkfifo("fifo", 0600) == 0);
    ends[0] = ends[1] = open("fifo", O_RDWR);
}

static bool splice_away(void)
{
    int sink = (int)unseen(SYS_openat, AT_FDCWD, "/dev/null", O_WRONLY);
    return splice(ends[0], NULL, sink, NULL, 1, 0) == 1;
}

static bool has_byte_waiting(void)
{
    int waiting = 0;
    return ioctl(ends[0], FIONREAD, &waiting) == 0 && waiting == 1;
}

#define PIPE .create = create_pipe, .tell = send_byte
CHANNEL(pipe_read, read(ends[0], &byte, 1) == 1, PIPE)
CHANNEL(pipe_read_chk,
        FORTIFIED(ssize_t, read, int, void *, size_t, size_t)(ends[0], &byte, 1, 1) == 1, PIPE)
CHANNEL(pipe_readv, readv(ends[0], &one_byte, 1) == 1, PIPE)
CHANNEL(pipe_preadv2, preadv2(ends[0], &one_byte, 1, -1, 0) == 1, PIPE)
CHANNEL(pipe_splice, splice_away(), PIPE)
CHANNEL(pipe_vmsplice, vmsplice(ends[0], &one_byte, 1, 0) == 1, PIPE)
CHANNEL(pipe_fionread, has_byte_waiting() && drain(), PIPE)
CHANNEL(fifo_read, read(ends[0], &byte, 1) == 1, .create = create_fifo, .tell = send_byte)

/* A FIFO with no writer reads as ended, as a pipe does when the other process has closed it. */
static void open_fifo_to_read(void)
{
    ends[0] = open("fifo", O_RDONLY | O_NONBLOCK);
}

static void create_unused_fifo(void)
{
    create_fifo();
    CHECK(close(ends[0]) == 0);
}

static void hang_up(void)
{
    CHECK(close(open("fifo", O_WRONLY)) == 0);
}

CHANNEL(fifo_end_of_file, read(ends[0], &byte, 1) == 0, .create = create_unused_fifo,
        .join = open_fifo_to_read, .tell = hang_up)

static FILE *stream;
static char line[8];
static char *long_line;
static size_t long_line_size;

static void open_stream(void)
{
    stream = fdopen(ends[0], "r");
    CHECK(stream);
}

#define STREAM PIPE, .join = open_stream
CHANNEL(stdio_getc, getc(stream) == '\n', STREAM)
CHANNEL(stdio_fgets, fgets(line, sizeof line, stream), STREAM)
CHANNEL(stdio_fread, fread(&byte, 1, 1, stream) == 1, STREAM)
CHANNEL(stdio_getline, getline(&long_line, &long_line_size, stream) == 1, STREAM)
CHANNEL(stdio_fscanf, fscanf(stream, "%c", &byte) == 1, STREAM)

static void create_sockets(void)
{
    CHECK(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);
}

static struct mmsghdr message = {.msg_hdr = {.msg_iov = &one_byte, .msg_iovlen = 1}};

#define SOCKET .create = create_sockets, .tell = send_byte
CHANNEL(socket_read, read(ends[0], &byte, 1) == 1, SOCKET)
CHANNEL(socket_recv, recv(ends[0], &byte, 1, 0) == 1, SOCKET)
CHANNEL(socket_recv_chk,
        FORTIFIED(ssize_t, recv, int, void *, size_t, size_t, int)(ends[0], &byte, 1, 1, 0) == 1,
        SOCKET)
CHANNEL(socket_recvfrom, recvfrom(ends[0], &byte, 1, 0, NULL, NULL) == 1, SOCKET)
CHANNEL(socket_recvfrom_chk,
        FORTIFIED(ssize_t, recvfrom, int, void *, size_t, size_t, int, void *,
                  void *)(ends[0], &byte, 1, 1, 0, NULL, NULL) == 1,
        SOCKET)
CHANNEL(socket_recvmsg, recvmsg(ends[0], &message.msg_hdr, 0) == 1, SOCKET)
CHANNEL(socket_recvmmsg, recvmmsg(ends[0], &message, 1, 0, NULL) == 1, SOCKET)

/* Room to write is news too: the other process has taken what was there. */
static void fill_socket(void)
{
    CHECK(fcntl(ends[1], F_SETFL, O_NONBLOCK) == 0);
    while (send(ends[1], bulk, sizeof bulk, 0) > 0) {
    }
}

static void empty_socket(void)
{
    while (recv(ends[0], bulk, sizeof bulk, MSG_DONTWAIT) > 0) {
    }
}

#define FULL_SOCKET .create = create_sockets, .expect = fill_socket, .tell = empty_socket
CHANNEL(room_to_send, send(ends[1], &byte, 1, 0) == 1, FULL_SOCKET)
CHANNEL(room_to_write, write(ends[1], &byte, 1) == 1, FULL_SOCKET)

static struct sockaddr_un address = {AF_UNIX, "socket"};

static void start_listening(void)
{
    unlink(address.sun_path);
    ends[0] = socket(AF_UNIX, SOCK_STREAM, 0);
    CHECK(bind(ends[0], (struct sockaddr *)&address, sizeof address) == 0 &&
          listen(ends[0], 1) == 0);
}

static void create_client(void)
{
    ends[1] = socket(AF_UNIX, SOCK_STREAM, 0);
}

static bool connect_client(void)
{
    return connect(ends[1], (struct sockaddr *)&address, sizeof address) == 0;
}

static void call_in(void)
{
    create_client();
    CHECK(connect_client());
}

CHANNEL(socket_accept, accept(ends[0], NULL, NULL) >= 0, .create = start_listening, .tell = call_in)
CHANNEL(socket_accept4, accept4(ends[0], NULL, NULL, 0) >= 0, .create = start_listening,
        .tell = call_in)
CHANNEL(socket_connect, connect_client(), .expect = create_client, .tell = start_listening)

static void create_terminal(void)
{
    ends[1] = posix_openpt(O_RDWR | O_NOCTTY);
    if (ends[1] < 0) {
        channel_skip("pseudoterminal");
    }
    CHECK(grantpt(ends[1]) == 0 && unlockpt(ends[1]) == 0);
    const char *name = ptsname(ends[1]);
    CHECK(name);
    ends[0] = open(name, O_RDWR | O_NOCTTY);
}

CHANNEL(terminal_read, read(ends[0], &byte, 1) == 1, .create = create_terminal, .tell = send_byte)

static eventfd_t events;

static void create_eventfd(void)
{
    ends[0] = eventfd(0, 0);
}

static void count_event(void)
{
    CHECK(eventfd_write(ends[0], 1) == 0);
}

#define EVENTFD .create = create_eventfd, .tell = count_event
CHANNEL(eventfd_by_read, read(ends[0], &events, sizeof events) == sizeof events, EVENTFD)
CHANNEL(eventfd_read, eventfd_read(ends[0], &events) == 0, EVENTFD)

static struct inotify_event notice;

static void create_watch(void)
{
    CHECK(close(creat("watched", 0600)) == 0);
    ends[0] = inotify_init();
    if (inotify_add_watch(ends[0], "watched", IN_CLOSE_WRITE) < 0) {
        channel_skip("inotify watch to spare");
    }
}

static void touch_watched(void)
{
    CHECK(close(open("watched", O_WRONLY)) == 0);
}

CHANNEL(inotify_read, read(ends[0], &notice, sizeof notice) == sizeof notice,
        .create = create_watch, .tell = touch_watched)

static struct pollfd polled;
static fd_set selected;
static int epoll;
static struct epoll_event event;

static void watch_pipe(void)
{
    polled = (struct pollfd){.fd = ends[0], .events = POLLIN};
    FD_SET(ends[0], &selected);
    epoll = epoll_create1(0);
    CHECK(epoll_ctl(epoll, EPOLL_CTL_ADD, ends[0], &(struct epoll_event){.events = EPOLLIN}) == 0);
}

static int epoll_pwait2_if_known(void)
{
    int (*wait)(int, void *, int, void *, void *) = channel_function("epoll_pwait2");
    int ready = wait(epoll, &event, 1, NULL, NULL);
    if (ready < 0 && errno == ENOSYS) {
        channel_skip("epoll_pwait2");
    }
    return ready;
}

#define READINESS(name, call) CHANNEL(name, (call) == 1 && drain(), PIPE, .join = watch_pipe)
READINESS(poll, poll(&polled, 1, -1))
READINESS(poll_chk,
          FORTIFIED(int, poll, void *, nfds_t, int, size_t)(&polled, 1, -1, sizeof polled))
READINESS(ppoll, ppoll(&polled, 1, NULL, NULL))
READINESS(ppoll_chk, FORTIFIED(int, ppoll, void *, nfds_t, void *, void *,
                               size_t)(&polled, 1, NULL, NULL, sizeof polled))
READINESS(select, select(ends[0] + 1, &selected, NULL, NULL, NULL))
READINESS(pselect, pselect(ends[0] + 1, &selected, NULL, NULL, NULL, NULL))
READINESS(epoll_wait, epoll_wait(epoll, &event, 1, -1))
READINESS(epoll_pwait, epoll_pwait(epoll, &event, 1, -1, NULL))
READINESS(epoll_pwait2, epoll_pwait2_if_known())

/* Message queues and System V semaphores. */
#include "barriers/channel.h"

#include <fcntl.h>
#include <limits.h>
#include <mqueue.h>
#include <stdio.h>
#include <sys/msg.h>
#include <sys/sem.h>
#include <unistd.h>

static const struct timespec far_off = {.tv_sec = INT_MAX};

static mqd_t queue;
static char byte;

static void create_queue(void)
{
    char name[32];
    snprintf(name, sizeof name, "/sacache-test.%d", getpid());
    queue = mq_open(name, O_RDWR | O_CREAT | O_EXCL, 0600,
                    &(struct mq_attr){.mq_maxmsg = 1, .mq_msgsize = 1});
    if (queue < 0) {
        channel_skip("POSIX message queues");
    }
    CHECK(mq_unlink(name) == 0);
}

static void send_to_queue(void)
{
    CHECK(mq_send(queue, "", 1, 0) == 0);
}

#define QUEUE .create = create_queue, .tell = send_to_queue
CHANNEL(mq_receive, mq_receive(queue, &byte, 1, NULL) == 1, QUEUE)
CHANNEL(mq_timedreceive, mq_timedreceive(queue, &byte, 1, NULL, &far_off) == 1, QUEUE)

static int id;
static struct msgbuf message = {.mtype = 1};

static void create_messages(void)
{
    id = msgget(IPC_PRIVATE, 0600);
    if (id < 0) {
        channel_skip("System V messages");
    }
}

static void send_message(void)
{
    CHECK(msgsnd(id, &message, 1, 0) == 0);
}

static void remove_messages(void)
{
    CHECK(msgctl(id, IPC_RMID, NULL) == 0);
}

CHANNEL(msgrcv, msgrcv(id, &message, 1, 0, 0) == 1, .create = create_messages, .tell = send_message,
        .destroy = remove_messages)

static struct sembuf down = {.sem_op = -1};

static void create_semaphore(void)
{
    id = semget(IPC_PRIVATE, 1, 0600);
    if (id < 0) {
        channel_skip("System V semaphores");
    }
}

static void raise_semaphore(void)
{
    CHECK(semop(id, &(struct sembuf){.sem_op = 1}, 1) == 0);
}

static void remove_semaphore(void)
{
    CHECK(semctl(id, 0, IPC_RMID) == 0);
}

#define SEMAPHORE .create = create_semaphore, .tell = raise_semaphore, .destroy = remove_semaphore
CHANNEL(semop, semop(id, &down, 1) == 0, SEMAPHORE)
CHANNEL(semtimedop, semtimedop(id, &down, 1, &far_off) == 0, SEMAPHORE)
CHANNEL(semctl, semctl(id, 0, GETVAL) == turn + 1, SEMAPHORE)

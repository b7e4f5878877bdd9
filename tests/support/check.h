/* Checks that end the process, so that they also work in a child, a thread or a signal handler. */
#ifndef SACACHE_TESTS_SUPPORT_CHECK_H
#define SACACHE_TESTS_SUPPORT_CHECK_H

#ifdef __cplusplus
extern "C" {
#endif

#define CHECK(condition) ((condition) ? (void)0 : check_failed(__FILE__, __LINE__, #condition))

/* Added to the message of a failed check. */
extern char check_context[600];

__attribute__((noreturn)) void check_failed(const char *file, int line, const char *condition);

/* Ends the process with Automake's status for a test that cannot run here. */
__attribute__((noreturn)) void skip(const char *reason);

#ifdef __cplusplus
}
#endif

#endif

/* cmocka, with the assertions that every test here needs. */
#ifndef TESTS_CHECK_H
#define TESTS_CHECK_H

#include <math.h>
#include <mlrdd.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

/* cmocka's failure does not return, but does not say so to the compiler or the analyser. */
#define STOP_TEST(...)         \
    do {                       \
        fail_msg(__VA_ARGS__); \
        abort();               \
    } while (0)

#define assert_ok(call)                                                                            \
    do {                                                                                           \
        const mlrdd_status got_status = (call);                                                    \
        if (got_status != MLRDD_OK)                                                                \
            STOP_TEST("%s gave %s: %s", #call, mlrdd_status_name(got_status), mlrdd_last_error()); \
    } while (0)

/* The call fails with `status` and a message that holds `words`. */
#define assert_fails(call, status, words)                                 \
    do {                                                                  \
        const mlrdd_status got_status = (call);                           \
        if (got_status != (status) || !strstr(mlrdd_last_error(), words)) \
            STOP_TEST("%s gave %s \"%s\", not %s with \"%s\"", #call,     \
                      mlrdd_status_name(got_status), mlrdd_last_error(),  \
                      mlrdd_status_name(status), words);                  \
    } while (0)

#define assert_near(value, expected, tolerance)                                            \
    do {                                                                                   \
        const double got_value = (value), wanted_value = (expected);                       \
        if (!(fabs(got_value - wanted_value) <= (tolerance)))                              \
            STOP_TEST("%s is %.17g, not %.17g within %g", #value, got_value, wanted_value, \
                      (double)(tolerance));                                                \
    } while (0)

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

#endif

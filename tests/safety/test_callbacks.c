/* Each call of a host's callback fails in turn, in each way that it can. */
#include "check.h"
#include "heap.h"
#include "story.h"

#include <stdatomic.h>

typedef struct fault {
    callback_kind kind;
    int answer; /* 0 writes a NaN */
    bool may_pass;
} fault;

/* A refused iterate can be backed off from. An interrupt in the last step finds nothing to stop. */
static const fault faults[] = {{LAW, -1, false},   {LAW, 1, true},   {LAW, 0, true},
                               {VALUE, -1, false}, {VALUE, 1, true}, {VALUE, 0, true},
                               {MESSAGE, 1, true}};

static fault planned;
static atomic_long countdown;
static int errors;

static int answer(callback_kind kind, double *first_value)
{
    if (kind != planned.kind || atomic_fetch_sub(&countdown, 1) != 1)
        return 0;
    if (planned.answer == 0)
        *first_value = (double)NAN;
    else
        mlrdd_set_last_error("the host's reason");
    return planned.answer;
}

static bool retries_once(mlrdd_status status)
{
    if (planned.kind == MESSAGE)
        return ++errors == 1 && status == MLRDD_INTERRUPTED;
    return ++errors == 1 && status == MLRDD_ERROR_CALLBACK &&
           (planned.answer >= 0 || strstr(mlrdd_last_error(), "the host's reason"));
}

/* False if there are fewer calls. */
static bool fail_call(const story *plan, long number, const ending *right)
{
    ending result;
    const long blocks = heap_blocks_in_use();
    countdown = number;
    errors = 0;
    const mlrdd_status status = tell(plan, &result);
    const bool came = countdown <= 0;
    const char *problem = status != MLRDD_OK                     ? mlrdd_status_name(status)
                          : came && !errors && !planned.may_pass ? "no error"
                          : heap_blocks_in_use() != blocks       ? "a leak"
                          : !(difference(&result, right) < 1e-7) ? "another answer"
                                                                 : NULL;
    if (problem)
        STOP_TEST("answering %d to call %ld of kind %d gave %s (off by %g): %s", planned.answer,
                  number, (int)planned.kind, problem, difference(&result, right),
                  mlrdd_last_error());
    return came;
}

static void solver_recovers(void **state)
{
    story *plan = *state;
    ending right;
    long total = 0;
    assert_ok(tell(plan, &right));
    plan->answers = answer;
    plan->retries = retries_once;
    for (int i = 0; i < COUNT_OF(faults); i++) {
        long number = 1;
        planned = faults[i];
        while (fail_call(plan, number, &right))
            number++;
        assert_true(number > 1);
        total += number - 1;
    }
    print_message("%ld failures\n", total);
}

#define SOLVER_TEST(dimension, divisions, options)          \
    {                                                       \
        options, solver_recovers, NULL, NULL, &(story)      \
        {                                                   \
            dimension, divisions, options, NULL, NULL, NULL \
        }                                                   \
    }

int main(void)
{
    const struct CMUnitTest tests[] = {
        SOLVER_TEST(1, 4, "scheme=auto"),
        SOLVER_TEST(2, 2, "scheme=auto discretization=cell"),
        SOLVER_TEST(3, 1, "scheme=picard"),
        SOLVER_TEST(1, 4, "scheme=picard discretization=cell"),
        SOLVER_TEST(1, 4, "scheme=mlrdd subdomains=3 threads=2"),
        SOLVER_TEST(1, 4, "scheme=mlrdd subdomains=2 discretization=cell")};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#include "shortage.h"

#include "heap.h"

#include <fcntl.h>
#include <glob.h>
#include <unistd.h>

static heap_client reported;

int skip_fsync(int file) __asm__("__wrap_fsync");

/* Thousands of runs would spend their time waiting for the disk. */
int skip_fsync(int file)
{
    (void)file;
    return 0;
}

bool end_shortage(mlrdd_status status)
{
    const char *message = mlrdd_last_error();
    if (!heap_victim() || status != MLRDD_ERROR_MEMORY ||
        !(strstr(message, "memory") || strstr(message, "threads")))
        return false;
    reported = heap_victim();
    heap_fail_at(0, false);
    mlrdd_set_last_error("");
    return true;
}

static int open_file_count(void)
{
    enum { CHECKED = 32 };
    int count = 0;
    for (int file = 0; file < CHECKED; file++)
        count += fcntl(file, F_GETFD) != -1;
    return count;
}

static bool has_partial_files(void)
{
    glob_t found;
    const bool any = glob("*/*.part", 0, NULL, &found) == 0;
    globfree(&found);
    return any;
}

/* NOBODY if the job makes fewer requests. */
static heap_client fail_one(job_fn job, const void *context, long number, bool lasting,
                            const ending *right)
{
    ending result;
    const long blocks = heap_blocks_in_use();
    const int files = open_file_count();
    reported = NOBODY;
    heap_fail_at(number, lasting);
    const mlrdd_status status = job(context, &result);
    const heap_client unreported = heap_victim();
    heap_fail_at(0, false);
    /* UMFPACK tries again with less, and so may need no error. */
    const char *fault = status != MLRDD_OK                     ? mlrdd_status_name(status)
                        : unreported == MLRDD                  ? "no error"
                        : heap_blocks_in_use() != blocks       ? "a leak"
                        : open_file_count() != files           ? "an open file"
                        : has_partial_files()                  ? "a partial file"
                        : !(difference(&result, right) < 1e-7) ? "another answer"
                                                               : NULL;
    if (fault)
        STOP_TEST("failing request %ld%s gave %s: %s", number, lasting ? " and the rest" : "",
                  fault, mlrdd_last_error());
    return reported ? reported : unreported;
}

shortages fail_each_allocation(job_fn job, const void *context)
{
    ending right;
    shortages seen = {0};
    assert_ok(job(context, &right));
    for (long number = 1;; number++) {
        const heap_client victim = fail_one(job, context, number, false, &right);
        if (!victim)
            break;
        (void)fail_one(job, context, number, true, &right);
        ++*(victim == MLRDD ? &seen.in_mlrdd : &seen.in_suitesparse);
    }
    print_message("%ld requests of ours, %ld of SuiteSparse's\n", seen.in_mlrdd,
                  seen.in_suitesparse);
    assert_true(seen.in_mlrdd > 0);
    return seen;
}

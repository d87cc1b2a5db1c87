/* Many columns, stepped a day at a time on one of the host's threads and on two. */
#include "column.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <time.h>

enum { DAYS = 10, MOST_BYTES = 50000 };

static mlrdd_solver *columns[COLUMNS];
static atomic_long locks_taken;

/* Stands before the C library's, to count the calls from all that is linked. */
int pthread_mutex_lock(pthread_mutex_t *mutex)
{
    int (*lock)(pthread_mutex_t *);
    *(void **)&lock = dlsym(RTLD_NEXT, "pthread_mutex_lock");
    locks_taken++;
    return lock(mutex);
}

static void *run_half(void *first)
{
    mlrdd_solver **half = first;
    for (int day = 1; day <= DAYS; day++)
        for (int i = 0; i < COLUMNS / 2; i++)
            check(mlrdd_solver_advance_to(half[i], 2 + day));
    return NULL;
}

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

typedef struct outcome {
    double bytes, seconds, water[COLUMNS];
    long locks;
} outcome;

static void run(bool share_mesh, bool threaded, outcome *found)
{
    pthread_t other;
    found->bytes = make_columns(columns, share_mesh);
    const double start = now();
    locks_taken = 0;
    threaded = threaded && pthread_create(&other, NULL, run_half, columns) == 0;
    run_half(columns + COLUMNS / 2);
    if (threaded)
        pthread_join(other, NULL);
    else
        run_half(columns);
    found->seconds = now() - start;
    found->locks = locks_taken;
    for (int i = 0; i < COLUMNS; i++)
        check(mlrdd_solver_get_scalar(columns[i], MLRDD_SCALAR_WATER, &found->water[i]));
    destroy_columns(columns);
}

static bool compare(bool share_mesh)
{
    static outcome one, two;
    int unlike = 0;
    run(share_mesh, false, &one);
    run(share_mesh, true, &two);
    for (int i = 0; i < COLUMNS; i++)
        unlike += one.water[i] != two.water[i];
    printf("%s: %.1f kB each%s, %.1f us a day, %.2f times faster on two threads, %ld locks, "
           "%d results differ\n",
           share_mesh ? "One mesh" : "A mesh each", one.bytes / 1000,
           one.bytes < MOST_BYTES ? "" : " (MISSED)", 1e6 * one.seconds / COLUMNS / DAYS,
           one.seconds / two.seconds, two.locks, unlike);
    return one.bytes < MOST_BYTES && two.locks == 0 && unlike == 0;
}

int main(void)
{
    const bool shared = compare(true), own = compare(false);
    return !(shared && own);
}

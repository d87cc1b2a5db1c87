/* A solver's own threads. They take tasks as they come free, so a task must not depend on which
 * thread runs it. */
#include "base/base.h"

#include <fenv.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>

/* Rounds follow each other within microseconds, which is less than waking a thread takes. Polls do
 * not yield: on a busy machine that would cost a whole time slice. */
enum { POLLS_BEFORE_SLEEP = 50000 };

struct mlr_workers {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    atomic_llong round;    /* rises to start the workers */
    atomic_llong finished; /* rises as each worker ends a round */
    atomic_llong next_task;
    atomic_int named; /* workers that have taken a number */
    bool stopping;

    mlr_task_fn task;
    void *context;
    int64_t task_count;
    fenv_t floating_point; /* the caller's, so that every thread rounds alike */

    int64_t failed_task;
    mlrdd_status status;
    char message[MLR_MESSAGE_SIZE];

    int started;
    pthread_t threads[];
};

static void wait_for(mlr_workers *workers, atomic_llong *counter, long long value)
{
    for (int poll = 0; poll < POLLS_BEFORE_SLEEP; poll++)
        if (atomic_load(counter) >= value)
            return;
    pthread_mutex_lock(&workers->lock);
    while (atomic_load(counter) < value)
        pthread_cond_wait(&workers->changed, &workers->lock);
    pthread_mutex_unlock(&workers->lock);
}

static long long raise_counter(mlr_workers *workers, atomic_llong *counter)
{
    pthread_mutex_lock(&workers->lock);
    const long long value = atomic_fetch_add(counter, 1) + 1;
    pthread_cond_broadcast(&workers->changed);
    pthread_mutex_unlock(&workers->lock);
    return value;
}

static void take_tasks(mlr_workers *workers, int thread)
{
    for (;;) {
        const int64_t task = atomic_fetch_add(&workers->next_task, 1);
        if (task >= workers->task_count)
            return;
        const mlrdd_status status = workers->task(workers->context, task, thread);
        if (status == MLRDD_OK)
            continue;
        pthread_mutex_lock(&workers->lock);
        if (task < workers->failed_task) {
            workers->failed_task = task;
            workers->status = status;
            mlr_format(workers->message, sizeof workers->message, "%s", mlrdd_last_error());
        }
        pthread_mutex_unlock(&workers->lock);
    }
}

static void *work(void *argument)
{
    mlr_workers *workers = argument;
    const int thread = atomic_fetch_add(&workers->named, 1) + 1;
    for (long long round = 1;; round++) {
        wait_for(workers, &workers->round, round);
        if (workers->stopping)
            return NULL;
        fesetenv(&workers->floating_point);
        take_tasks(workers, thread);
        raise_counter(workers, &workers->finished);
    }
}

mlrdd_status mlr_workers_create(int threads, mlr_workers **workers)
{
    *workers = NULL;
    if (threads <= 1)
        return MLRDD_OK;
    mlr_workers *made = mlr_allocate(1, sizeof *made + (size_t)threads * sizeof(pthread_t));
    if (!made)
        return MLRDD_ERROR_MEMORY;
    pthread_mutex_init(&made->lock, NULL);
    pthread_cond_init(&made->changed, NULL);

    /* The host's signals belong to the host's threads; faults stay with the thread at fault. */
    sigset_t blocked, previous;
    sigfillset(&blocked);
    sigdelset(&blocked, SIGSEGV);
    sigdelset(&blocked, SIGBUS);
    sigdelset(&blocked, SIGFPE);
    sigdelset(&blocked, SIGILL);
    pthread_sigmask(SIG_BLOCK, &blocked, &previous);
    while (made->started < threads - 1 &&
           pthread_create(&made->threads[made->started], NULL, work, made) == 0)
        made->started++;
    pthread_sigmask(SIG_SETMASK, &previous, NULL);

    if (made->started < threads - 1) {
        mlr_workers_destroy(made);
        return MLR_FAIL(MLRDD_ERROR_MEMORY, "cannot start %d threads; lower the option threads",
                        threads);
    }
    *workers = made;
    return MLRDD_OK;
}

void mlr_workers_destroy(mlr_workers *workers)
{
    if (!workers)
        return;
    workers->stopping = true;
    raise_counter(workers, &workers->round);
    for (int i = 0; i < workers->started; i++)
        pthread_join(workers->threads[i], NULL);
    pthread_cond_destroy(&workers->changed);
    pthread_mutex_destroy(&workers->lock);
    free(workers);
}

/* Goes on after a failure as the threads do, so that what is left behind is the same. */
static mlrdd_status run_alone(int64_t count, mlr_task_fn task, void *context)
{
    mlrdd_status first = MLRDD_OK;
    char message[MLR_MESSAGE_SIZE];
    for (int64_t i = 0; i < count; i++) {
        const mlrdd_status status = task(context, i, 0);
        if (status != MLRDD_OK && first == MLRDD_OK) {
            first = status;
            mlr_format(message, sizeof message, "%s", mlrdd_last_error());
        }
    }
    if (first != MLRDD_OK)
        mlrdd_set_last_error(message);
    return first;
}

mlrdd_status mlr_workers_run(mlr_workers *workers, int64_t count, mlr_task_fn task, void *context)
{
    if (count == 1)
        return task(context, 0, 0);
    if (!workers || count == 0)
        return run_alone(count, task, context);
    workers->task = task;
    workers->context = context;
    workers->task_count = count;
    workers->failed_task = count;
    workers->status = MLRDD_OK;
    fegetenv(&workers->floating_point);
    atomic_store(&workers->next_task, 0);

    const long long round = raise_counter(workers, &workers->round);
    take_tasks(workers, 0);
    wait_for(workers, &workers->finished, round * workers->started);
    if (workers->status != MLRDD_OK)
        mlrdd_set_last_error(workers->message);
    return workers->status;
}

int mlr_core_count(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

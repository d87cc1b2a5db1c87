/* Ctrl-C: the first asks the run to stop, and the second kills it. */
#include "program.h"

#include <signal.h>
#include <stdatomic.h>
#include <time.h>

/* timeout(1) sends one request twice, to the process and to its group. */
enum { ECHO_MILLISECONDS = 100 };

/* When the first signal came, or 0. Any thread may take a signal. */
static atomic_llong first_signal;

static void on_signal(int number)
{
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    const long long now = 1 + 1000LL * clock.tv_sec + clock.tv_nsec / 1000000;
    long long first = 0;
    if (!atomic_compare_exchange_strong(&first_signal, &first, now) &&
        now - first > ECHO_MILLISECONDS) {
        signal(number, SIG_DFL);
        raise(number);
    }
}

void catch_interrupts(void)
{
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    /* A limit on file sizes then fails a write, as a full disk does. */
    signal(SIGXFSZ, SIG_IGN);
}

bool was_interrupted(void)
{
    return atomic_load(&first_signal) != 0;
}

#include "settings.h"

#include "check.h"

#include <dlfcn.h>
#include <fenv.h>
#include <locale.h>
#include <signal.h>
#include <stdio.h>

enum { OPENMP_SETTINGS = 3, STANDARD_SIGNALS = 32 };

typedef struct settings {
    void (*handlers[STANDARD_SIGNALS])(int);
    int blocked[STANDARD_SIGNALS];
    int openmp[OPENMP_SETTINGS];
    char locale_name[512];
    locale_t thread_locale;
    int rounding, traps;
    int keeps_subnormals;
} settings;

/* ISO C has no cast from dlsym's result to a function. */
typedef union symbol {
    void *address;
    int (*get)(void);
    void (*set)(int);
} symbol;

/* The OpenMP runtime is there only if SuiteSparse has brought it. */
static const struct {
    const char *getter, *setter;
    int value;
} openmp[OPENMP_SETTINGS] = {{"omp_get_max_threads", "omp_set_num_threads", 3},
                             {"omp_get_max_active_levels", "omp_set_max_active_levels", 5},
                             {"omp_get_dynamic", "omp_set_dynamic", 0}};

static settings wanted;

static settings read_settings(void)
{
    volatile double tiny = 1e-308;
    settings now = {.thread_locale = uselocale((locale_t)0),
                    .rounding = fegetround(),
                    .traps = fegetexcept(),
                    .keeps_subnormals = tiny / 4 > 0};
    sigset_t mask;
    pthread_sigmask(SIG_BLOCK, NULL, &mask);
    for (int number = 1; number < STANDARD_SIGNALS; number++) {
        struct sigaction action;
        assert_int_equal(sigaction(number, NULL, &action), 0);
        now.handlers[number] = action.sa_handler;
        now.blocked[number] = sigismember(&mask, number);
    }
    for (int i = 0; i < OPENMP_SETTINGS; i++) {
        const symbol getter = {dlsym(RTLD_DEFAULT, openmp[i].getter)};
        now.openmp[i] = getter.address ? getter.get() : 0;
    }
    snprintf(now.locale_name, sizeof now.locale_name, "%s", setlocale(LC_ALL, NULL));
    return now;
}

void assert_settings_hold(void)
{
    const settings now = read_settings();
    assert_memory_equal(now.handlers, wanted.handlers, sizeof now.handlers);
    assert_memory_equal(now.blocked, wanted.blocked, sizeof now.blocked);
    assert_memory_equal(now.openmp, wanted.openmp, sizeof now.openmp);
    assert_string_equal(now.locale_name, wanted.locale_name);
    assert_ptr_equal(now.thread_locale, wanted.thread_locale);
    assert_int_equal(now.rounding, wanted.rounding);
    assert_int_equal(now.traps, wanted.traps);
    assert_int_equal(now.keeps_subnormals, wanted.keeps_subnormals);
}

static void end_process(int number)
{
    _Exit(number);
}

static void choose_settings(void)
{
    sigset_t mask;
    sigemptyset(&mask);
    sigaddset(&mask, SIGUSR1);
    pthread_sigmask(SIG_BLOCK, &mask, NULL);
    signal(SIGINT, end_process);
    signal(SIGTERM, end_process);
    for (int i = 0; i < OPENMP_SETTINGS; i++) {
        const symbol setter = {dlsym(RTLD_DEFAULT, openmp[i].setter)};
        if (setter.set)
            setter.set(openmp[i].value);
    }
    assert_int_equal(fesetround(FE_UPWARD), 0);
}

/* NOLINTBEGIN(cert-msc30-c,cert-msc32-c,cert-msc50-cpp,cert-msc51-cpp): the sequence must repeat */
void assert_settings_survive(void (*job)(void))
{
    srand(7);
    const int first = rand(), second = rand();
    srand(7);
    assert_int_equal(rand(), first);
    choose_settings();
    wanted = read_settings();
    job();
    assert_settings_hold();
    assert_int_equal(rand(), second);
    assert_int_equal(fesetround(FE_TONEAREST), 0);
}
/* NOLINTEND(cert-msc30-c,cert-msc32-c,cert-msc50-cpp,cert-msc51-cpp) */

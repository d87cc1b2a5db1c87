/* A century of synthetic daily weather on a cropped column, against its first decade. Both runs
 * write every kind of output by the month, checkpoints too, and both read the same weather file.
 *
 * Usage: century      It works in a scratch directory below the current one. */
#include <mlrdd-scenario.h>

#include <ftw.h>
#include <malloc.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { DECADE = 3653, CENTURY = 36525, COLUMNS = 3, OPEN_DIRECTORIES = 8 };

/* Ten, and a margin for the decades' weather. */
static const double MOST_TIME_RATIO = 11.5, MOST_MEMORY_RATIO = 1.05;

static const char scenario_text[] =
    "[units]\nlength = cm\ntime = d\n"
    "[mesh]\nlower = 0\nupper = 200\ndivisions = 100\n"
    "[material soil]\nsoil = loam\n"
    "[initial]\npressure = -100\n"
    "[forcing weather]\nfile = weather.csv\n"
    "[boundary surface]\npatches = top\ntype = atmosphere\nrain = rain\n"
    "evaporation = evaporation\nmin_pressure = -100000\n"
    "[boundary base]\npatches = bottom\ntype = free_drainage\n"
    "[roots crop]\ntranspiration = transpiration\ndensity = max(0, z - 140)\n"
    "h1 = -10\nh2 = -25\nh3 = -400\nh4 = -8000\n"
    "[probe middle]\nat = 101\n"
    "[plane recharge]\nelevation = 50\n"
    "[time]\nstart_date = 2000-01-01\n"
    "[output]\nevery = month\ncheckpoint = yes\n";

struct result {
    double steps, balance_error, seconds;
    double heap, resident; /* peaks, in bytes */
};

_Noreturn static void stop(const char *message)
{
    fprintf(stderr, "century: %s\n", message);
    exit(2);
}

static void check(mlrdd_status status)
{
    if (status != MLRDD_OK)
        stop(mlrdd_last_error());
}

/* Wet days come in spells and bring exponential amounts; demand follows the season. */
static void write_inputs(void)
{
    unsigned short seed[3] = {1, 2, 3};
    FILE *scenario = fopen("case.ini", "w"), *weather = fopen("weather.csv", "w");
    if (!scenario || !weather)
        stop("cannot write the inputs");
    fputs(scenario_text, scenario);
    fputs("# Synthetic\ntime,rain [mm/d],evaporation [mm/d],transpiration [mm/d]\n", weather);
    bool wet = false;
    for (int day = 0; day < CENTURY; day++) {
        wet = erand48(seed) < (wet ? 0.6 : 0.25);
        const double rain = wet ? -6 * log(1 - erand48(seed)) : 0;
        const double demand = (wet ? 1.2 : 2.2) * (1 - 0.8 * cos(2 * M_PI * day / 365.25));
        fprintf(weather, "%d,%.1f,%.2f,%.2f\n", day, rain, 0.3 * demand, 0.7 * demand);
    }
    if (fclose(scenario) != 0 || fclose(weather) != 0)
        stop("cannot write the inputs");
}

static double heap_in_use(void)
{
    const struct mallinfo2 heap = mallinfo2();
    return (double)(heap.uordblks + heap.hblkhd);
}

static struct result simulate(const char *name, int days)
{
    struct result result = {0};
    char end[16];
    mlrdd_scenario *scenario;
    mlrdd_solver *solver;
    snprintf(end, sizeof end, "%d", days);
    check(mlrdd_scenario_read("case.ini", &scenario));
    check(mlrdd_scenario_set(scenario, "time.end", end));
    check(mlrdd_scenario_build(scenario));
    check(mlrdd_scenario_get_solver(scenario, &solver));
    check(mlrdd_scenario_open_output(scenario, name));
    for (int day = 1; day <= days; day++) {
        check(mlrdd_scenario_advance_to(scenario, day));
        result.heap = fmax(result.heap, heap_in_use());
    }
    check(mlrdd_scenario_close_output(scenario));
    /* The forcing is every row's time, and the values of the rows in use. */
    result.heap -= sizeof(double) * (CENTURY + COLUMNS * (double)days);
    int64_t steps;
    check(mlrdd_solver_get_counter(solver, MLRDD_COUNTER_STEPS, &steps));
    check(mlrdd_solver_get_scalar(solver, MLRDD_SCALAR_BALANCE_ERROR, &result.balance_error));
    result.steps = (double)steps;
    mlrdd_scenario_destroy(scenario);
    return result;
}

/* In a process of its own, for its peak memory and processor time. */
static struct result run(const char *name, int days)
{
    struct result result;
    struct rusage usage;
    int ends[2];
    fflush(stdout);
    const pid_t child = pipe(ends) == 0 ? fork() : -1;
    if (child < 0)
        stop("cannot start a process");
    if (child == 0) {
        result = simulate(name, days);
        _exit(write(ends[1], &result, sizeof result) != sizeof result);
    }
    close(ends[1]);
    if (read(ends[0], &result, sizeof result) != sizeof result ||
        wait4(child, NULL, 0, &usage) != child)
        stop("a run did not finish");
    close(ends[0]);
    result.resident = (double)usage.ru_maxrss * 1024;
    result.seconds = (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
                     1e-6 * (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
    printf("%-8s %9.0f %14.1e %12.2f %23.0f %12.0f\n", name, result.steps, result.balance_error,
           result.seconds, result.heap / 1e3, result.resident / 1e3);
    return result;
}

static bool passes(const char *what, double ratio, double most)
{
    printf("Century over decade, %-24s %6.3f, at most %g: %s\n", what, ratio, most,
           ratio <= most ? "PASS" : "MISS");
    return ratio <= most;
}

static int remove_file(const char *path, const struct stat *file, int kind, struct FTW *place)
{
    (void)file;
    (void)kind;
    (void)place;
    return remove(path);
}

int main(void)
{
    char scratch[] = "century-XXXXXX";
    if (!mkdtemp(scratch) || chdir(scratch) != 0)
        stop("cannot make a scratch directory");
    write_inputs();
    printf("%18s %14s %12s %23s %12s\n", "steps", "balance error", "CPU seconds",
           "heap beyond forcing, kB", "resident, kB");
    const struct result decade = run("decade", DECADE), century = run("century", CENTURY);
    if (chdir("..") != 0 || nftw(scratch, remove_file, OPEN_DIRECTORIES, FTW_DEPTH | FTW_PHYS) != 0)
        stop("cannot remove the scratch directory");

    bool passed = passes("time", century.seconds / decade.seconds, MOST_TIME_RATIO);
    passed &= passes("heap beyond forcing", century.heap / decade.heap, MOST_MEMORY_RATIO);
    /* This also sees what closing the output takes. */
    const double more_forcing = sizeof(double) * COLUMNS * (double)(CENTURY - DECADE);
    passed &= passes("resident beyond forcing", (century.resident - more_forcing) / decade.resident,
                     MOST_MEMORY_RATIO);
    return !passed;
}

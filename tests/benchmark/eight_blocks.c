/* The published 3D example: mLRDD on two threads, at default settings, against modified Picard on
 * the saddle-point system. Each time runs from reading the mesh to the end of the last step.
 *
 * Usage: eight_blocks MESH [STEPS]   With fewer than all 100 steps it reports but does not judge.
 */
#include "saddle.h"

#include <dlfcn.h>
#include <stdbool.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { ALL_STEPS = 100, MOST_PICARD_ITERATIONS = 200 };
static const double STEP = 0.01;
static const double GAIN = 0.0879644, GAIN_TOLERANCE = 2e-4;
static const double MOST_TIME_RATIO = 0.1, MOST_MEGABYTES = 150;
/* On the largest change in pressure. As loose as the gain allows: 0.05 misses it by 0.029 %. */
static const double PICARD_TOLERANCE = 0.04;

struct result {
    double gain, seconds, megabytes;
    int64_t iterations;
};

typedef struct result (*solve_fn)(const struct problem *problem, int steps);

static double initial_pressure(const double *x, double time)
{
    (void)x;
    (void)time;
    return -1;
}

static double inlet_pressure(const double *x, double time)
{
    (void)x;
    return -1 + 0.9 * fmin(time / 0.2, 1);
}

static double side_pressure(const double *x, double time)
{
    return -1 + (1 - x[2]) * fmin(time / 0.2, 1);
}

/* The problem of examples/cases/eight-blocks.ini. */
static struct problem eight_blocks(const char *mesh_path)
{
    static const struct law {
        double theta_r, theta_s, alpha, n, ks;
    } sandstone = {0.153, 0.25, 1.1692, 10.4, 1}, loam = {0.131, 0.396, 0.62604, 2.06, 0.04592593},
      clay = {0, 0.446, 0.22496, 1.17, 0.0007592593};
    static const struct {
        const char *region;
        const struct law *law;
    } blocks[] = {{"block1", &sandstone}, {"block2", &loam},      {"block3", &loam},
                  {"block4", &loam},      {"block5", &sandstone}, {"block6", &clay},
                  {"block7", &clay},      {"block8", &sandstone}};

    struct problem problem = {
        .soil_count = COUNT_OF(blocks),
        .boundary_count = 2,
        .boundaries = {{"inlet", MLRDD_BOUNDARY_PRESSURE, inlet_pressure},
                       {"side", MLRDD_BOUNDARY_PRESSURE, side_pressure}},
        .initial_pressure = initial_pressure,
        .gravity = {0, 0, -1},
    };
    assert_ok(mlrdd_mesh_read_gmsh(mesh_path, &problem.mesh));
    grid_read(problem.mesh, &problem.grid);
    for (int b = 0; b < COUNT_OF(blocks); b++) {
        const struct law *law = blocks[b].law;
        struct soil *soil = &problem.soils[b];
        *soil = (struct soil){blocks[b].region, NULL, {{law->ks}, {0, law->ks}, {0, 0, law->ks}}};
        assert_ok(mlrdd_material_create_van_genuchten(law->theta_r, law->theta_s, law->alpha,
                                                      law->n, law->ks, &soil->material));
        assert_ok(mlrdd_material_set_parameter(soil->material, "air_entry", 0.0135));
    }
    return problem;
}

static struct result solve_by_mlrdd(const struct problem *problem, int steps)
{
    struct result result = {0};
    double before, after;
    mlrdd_solver *solver = problem_create_solver(problem, NULL);
    assert_ok(mlrdd_solver_set_option(solver, "scheme", "mlrdd"));
    assert_ok(mlrdd_solver_set_option(solver, "subdomains", "regions"));
    assert_ok(mlrdd_solver_set_option(solver, "threads", "2"));
    for (int i = 0; i < steps; i++)
        assert_ok(mlrdd_solver_step(solver, STEP));
    assert_ok(mlrdd_solver_get_scalar(solver, MLRDD_SCALAR_INITIAL_WATER, &before));
    assert_ok(mlrdd_solver_get_scalar(solver, MLRDD_SCALAR_WATER, &after));
    assert_ok(mlrdd_solver_get_counter(solver, MLRDD_COUNTER_ITERATIONS, &result.iterations));
    result.gain = after - before;
    mlrdd_solver_destroy(solver);
    return result;
}

static struct result solve_by_picard(const struct problem *problem, int steps)
{
    struct saddle saddle =
        saddle_create(problem, (struct method){.linearization = PICARD}, NULL, NULL);
    struct result result = {.gain = -saddle_water(&saddle)};
    for (int i = 0; i < steps; i++) {
        int iterations = 1;
        saddle_begin_step(&saddle, STEP);
        while (saddle_iterate(&saddle).largest_change >= PICARD_TOLERANCE)
            assert_true(++iterations <= MOST_PICARD_ITERATIONS);
        result.iterations += iterations;
    }
    result.gain += saddle_water(&saddle);
    saddle_free(&saddle);
    return result;
}

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* In a process of its own, so that its peak memory is its own too. */
static struct result run(const char *name, solve_fn solve, const char *mesh_path, int steps)
{
    struct result result;
    int ends[2];
    fflush(stdout);
    assert_int_equal(pipe(ends), 0);
    const pid_t child = fork();
    assert_true(child >= 0);
    if (child == 0) {
        const double start = now();
        struct problem problem = eight_blocks(mesh_path);
        result = solve(&problem, steps);
        result.seconds = now() - start;
        problem_free(&problem);
        _exit(write(ends[1], &result, sizeof result) != sizeof result);
    }

    struct rusage usage;
    close(ends[1]);
    if (read(ends[0], &result, sizeof result) != sizeof result ||
        wait4(child, NULL, 0, &usage) != child)
        STOP_TEST("%s did not finish", name);
    close(ends[0]);
    result.megabytes = (double)usage.ru_maxrss * 1024 / 1e6;
    printf("%-22s %10.7f %10lld %9.2f %8.1f\n", name, result.gain, (long long)result.iterations,
           result.seconds, result.megabytes);
    return result;
}

/* The file behind the symbolic links names the implementation. */
static void print_blas(void)
{
    Dl_info library;
    const void *routine = dlsym(RTLD_DEFAULT, "dgemm_");
    char *path = routine && dladdr(routine, &library) ? realpath(library.dli_fname, NULL) : NULL;
    printf("BLAS: %s\n", path ? path : "not a shared library");
    free(path);
}

static bool meets(const char *what, double value, double most)
{
    printf("%-22s %10.3g, at most %g: %s\n", what, value, most, value <= most ? "met" : "MISSED");
    return value <= most;
}

int main(int argc, char **argv)
{
    const long steps = argc > 2 ? strtol(argv[2], NULL, 10) : ALL_STEPS;
    if (argc < 2 || argc > 3 || steps < 1 || steps > ALL_STEPS) {
        fprintf(stderr, "Usage: %s MESH [STEPS, from 1 to %d]\n", argv[0], ALL_STEPS);
        return 2;
    }
    print_blas();
    printf("%3ld steps %23s %10s %9s %8s\n", steps, "gain", "iterations", "seconds", "peak MB");
    const struct result ours = run("mLRDD, 2 threads", solve_by_mlrdd, argv[1], (int)steps);
    const struct result plain = run("Picard, saddle point", solve_by_picard, argv[1], (int)steps);
    if (steps < ALL_STEPS) {
        printf("Time ratio %.3g. The targets are for all %d steps.\n", ours.seconds / plain.seconds,
               ALL_STEPS);
        return 0;
    }

    bool met = meets("mLRDD's error in gain", fabs(ours.gain / GAIN - 1), GAIN_TOLERANCE);
    met &= meets("Picard's error in gain", fabs(plain.gain / GAIN - 1), GAIN_TOLERANCE);
    met &= meets("Time ratio", ours.seconds / plain.seconds, MOST_TIME_RATIO);
    met &= meets("mLRDD's peak MB", ours.megabytes, MOST_MEGABYTES);
    return !met;
}

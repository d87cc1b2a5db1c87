/* What trials cost when there is a small column for each of many cells of an aquifer.
 * Usage: trials [COLUMNS] */
#include <malloc.h>
#include <mlrdd.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { CELLS = 100, MOST_BYTES_LEFT = 100 };

static void check(mlrdd_status status)
{
    if (status == MLRDD_OK)
        return;
    fprintf(stderr, "%s\n", mlrdd_last_error());
    exit(1);
}

static double heap_bytes(void)
{
    const struct mallinfo2 heap = mallinfo2();
    return (double)(heap.uordblks + heap.hblkhd);
}

static mlrdd_solver *make_column(mlrdd_mesh *mesh, mlrdd_material *soil)
{
    mlrdd_solver *column;
    check(mlrdd_solver_create(mesh, NULL, &column));
    check(mlrdd_solver_set_material(column, NULL, soil));
    check(mlrdd_solver_fill(column, MLRDD_FIELD_PRESSURE, -0.3));
    check(mlrdd_solver_set_boundary(column, "top", MLRDD_BOUNDARY_ATMOSPHERE, 0.002));
    check(mlrdd_solver_set_boundary(column, "bottom", MLRDD_BOUNDARY_PRESSURE, 0.5));
    check(mlrdd_solver_set_option(column, "step", "0.25"));
    check(mlrdd_solver_advance_to(column, 2));
    return column;
}

static mlrdd_status run_a_day(mlrdd_solver *column)
{
    return mlrdd_solver_advance_to(column, 3);
}

static mlrdd_status find_slope(mlrdd_solver *column)
{
    double slope;
    return mlrdd_solver_get_trial_slopes(column, "bottom", "bottom", 0, 1, &slope);
}

static const struct {
    const char *name;
    mlrdd_status (*call)(mlrdd_solver *column);
} stages[] = {{"prepare", mlrdd_solver_prepare},
              {"begin", mlrdd_solver_begin_trial},
              {"run 4 steps", run_a_day},
              {"slope", find_slope},
              {"rewind", mlrdd_solver_rewind_trial},
              {"replay", mlrdd_solver_replay_trial},
              {"accept", mlrdd_solver_accept_trial}};

int main(int argc, char **argv)
{
    const long count = argc > 1 ? strtol(argv[1], NULL, 10) : 10000;
    mlrdd_solver **columns = count > 0 ? calloc((size_t)count, sizeof(mlrdd_solver *)) : NULL;
    mlrdd_mesh *mesh;
    mlrdd_material *soil;
    if (!columns) {
        fprintf(stderr, "Cannot make %ld columns\n", count);
        return 2;
    }
    check(mlrdd_mesh_create_box(1, (double[]){0}, (double[]){2}, (int64_t[]){CELLS}, &mesh));
    check(mlrdd_material_create_soil("sandy_loam", 1, 86400, &soil));
    const double shared = heap_bytes();
    for (long i = 0; i < count; i++)
        columns[i] = make_column(mesh, soil);

    const double before = (heap_bytes() - shared) / (double)count;
    double bytes = before;
    printf("For each of %ld columns of %d cells:\n", count, CELLS);
    for (size_t stage = 0; stage < sizeof stages / sizeof *stages; stage++) {
        const clock_t start = clock();
        for (long i = 0; i < count; i++)
            check(stages[stage].call(columns[i]));
        const double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
        bytes = (heap_bytes() - shared) / (double)count;
        printf("%-12s %7.1f us, and then %5.1f kB\n", stages[stage].name,
               1e6 * seconds / (double)count, bytes / 1000);
    }
    for (long i = 0; i < count; i++)
        mlrdd_solver_destroy(columns[i]);
    free(columns);
    mlrdd_material_destroy(soil);
    mlrdd_mesh_destroy(mesh);
    /* A closed trial must hold nothing, but for the blocks that malloc keeps at hand. */
    return bytes > before + MOST_BYTES_LEFT;
}

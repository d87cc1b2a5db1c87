/* A column of soil over each cell of a MODFLOW 6 aquifer, coupled in every outer iteration. MODFLOW
 * moves the water sideways and stores none. The columns reach below the water table and hold all
 * the storage. Lengths are in metres and times in days. doc/coupling.md explains it.
 *
 * cc columns.c modflow.c $(pkg-config --cflags --libs mlrdd) -ldl -lm -o columns
 * cd aquifer && ../columns PATH/libmf6.so */
#include "modflow.h"

#include <math.h>
#include <mlrdd.h>
#include <stdio.h>
#include <stdlib.h>

#define TRY(call)                                        \
    do {                                                 \
        if ((call) != MLRDD_OK) {                        \
            fprintf(stderr, "%s\n", mlrdd_last_error()); \
            exit(1);                                     \
        }                                                \
    } while (0)

#define TRY_MODFLOW(call)                                         \
    do {                                                          \
        if ((call) != 0) {                                        \
            fprintf(stderr, "%s failed; see mfsim.lst\n", #call); \
            exit(1);                                              \
        }                                                         \
    } while (0)

/* The aquifer's next and last cell is the river. */
enum { COLUMNS = 40, IRRIGATED_COLUMNS = 10, CELLS = 100 };

static const double base = 9, surface = 13;
static const double irrigation = 0.02, irrigation_end = 40;
static const int solution = 1;

typedef struct site {
    modflow mf6;
    const double *head, *area;
    /* The package SOIL gives a cell hcof x head - rhs, in volume per time. */
    double *hcof, *rhs;
    const double *from_soil, *from_river; /* those rates in the last step */
    int most_iterations;
    mlrdd_solver *columns[COLUMNS];
} site;

/* Volumes since the start. The first three are by MODFLOW's own account. */
typedef struct budget {
    double recharge, rise, to_river;
    int iterations, steps;
} budget;

static void open_aquifer(site *model, const char *library)
{
    const modflow *mf6 = &model->mf6;
    model->mf6 = modflow_load(library);
    TRY_MODFLOW(mf6->initialize());
    model->head = modflow_reals(mf6, "AQUIFER/X");
    model->area = modflow_reals(mf6, "AQUIFER/DIS/AREA");
    model->hcof = modflow_reals(mf6, "AQUIFER/SOIL/HCOF");
    model->rhs = modflow_reals(mf6, "AQUIFER/SOIL/RHS");
    model->from_soil = modflow_reals(mf6, "AQUIFER/SOIL/SIMVALS");
    model->from_river = modflow_reals(mf6, "AQUIFER/RIVER/SIMVALS");
    model->most_iterations = *modflow_integers(mf6, "SLN_1/MXITER");
    *modflow_integers(mf6, "AQUIFER/SOIL/NBOUND") = COLUMNS;
    int *cells = modflow_integers(mf6, "AQUIFER/SOIL/NODELIST");
    for (int i = 0; i < COLUMNS; i++)
        cells[i] = i + 1;
}

static mlrdd_solver *make_column(mlrdd_mesh *mesh, mlrdd_material *sand, double head)
{
    mlrdd_solver *column;
    double pressure[CELLS];
    TRY(mlrdd_mesh_get_geometry(mesh, MLRDD_GEOMETRY_CELL_CENTERS, CELLS, pressure));
    for (int cell = 0; cell < CELLS; cell++)
        pressure[cell] = head - pressure[cell];
    TRY(mlrdd_solver_create(mesh, NULL, &column));
    TRY(mlrdd_solver_set_material(column, NULL, sand));
    TRY(mlrdd_solver_set_field(column, MLRDD_FIELD_PRESSURE, CELLS, pressure));
    TRY(mlrdd_solver_add_boundary(column, "top", MLRDD_BOUNDARY_ATMOSPHERE, "top"));
    TRY(mlrdd_solver_add_boundary(column, "bottom", MLRDD_BOUNDARY_PRESSURE, "bottom"));
    /* MODFLOW's iteration cannot settle more finely than the columns do. */
    TRY(mlrdd_solver_set_option(column, "tolerance", "1e-8"));
    return column;
}

static void make_columns(site *model)
{
    mlrdd_mesh *mesh;
    mlrdd_material *sand;
    TRY(mlrdd_mesh_create_box(1, &base, &surface, (int64_t[]){CELLS}, &mesh));
    TRY(mlrdd_material_create_van_genuchten(0.05, 0.35, 4, 2.5, 5, &sand));
    for (int i = 0; i < COLUMNS; i++)
        model->columns[i] = make_column(mesh, sand, model->head[i]);
    mlrdd_material_destroy(sand);
    mlrdd_mesh_destroy(mesh);
}

/* Runs a column over the step at MODFLOW's latest head, and tells MODFLOW the recharge as a linear
 * function of the head. The first run chooses the column's steps, and finds the slope. */
static void exchange(site *model, int i, double start, double end, int iteration)
{
    mlrdd_solver *column = model->columns[i];
    const double to_rate = model->area[i] / (end - start);
    double volume, slope;
    TRY(mlrdd_solver_set_value(column, "bottom", "value", model->head[i] - base));
    if (iteration == 0) {
        TRY(mlrdd_solver_advance_to(column, end));
        TRY(mlrdd_solver_get_trial_slopes(column, "bottom", "bottom", 0, 1, &slope));
        model->hcof[i] = to_rate * slope;
    } else {
        TRY(mlrdd_solver_replay_trial(column));
    }
    TRY(mlrdd_solver_get_trial_outflow(column, "bottom", 1, &volume));
    model->rhs[i] = model->hcof[i] * model->head[i] - to_rate * volume;
}

/* Returns the time reached. */
static double take_step(site *model, double start, budget *totals)
{
    const modflow *mf6 = &model->mf6;
    double end;
    TRY_MODFLOW(mf6->prepare_time_step(&(double){0}));
    TRY_MODFLOW(mf6->get_current_time(&end));
    for (int i = 0; i < COLUMNS; i++) {
        const double rain = i < IRRIGATED_COLUMNS && end <= irrigation_end ? irrigation : 0;
        TRY(mlrdd_solver_set_value(model->columns[i], "top", "rain", rain));
        TRY(mlrdd_solver_begin_trial(model->columns[i]));
    }

    int converged = 0, iteration = 0;
    TRY_MODFLOW(mf6->prepare_solve(&solution));
    for (; !converged && iteration < model->most_iterations; iteration++) {
        for (int i = 0; i < COLUMNS; i++)
            exchange(model, i, start, end, iteration);
        TRY_MODFLOW(mf6->solve(&solution, &converged));
    }
    TRY_MODFLOW(mf6->finalize_solve(&solution));
    TRY_MODFLOW(mf6->finalize_time_step()); /* fails unless it converged */

    for (int i = 0; i < COLUMNS; i++) {
        TRY(mlrdd_solver_accept_trial(model->columns[i]));
        totals->recharge += (end - start) * fmax(model->from_soil[i], 0);
        totals->rise -= (end - start) * fmin(model->from_soil[i], 0);
    }
    totals->to_river -= (end - start) * model->from_river[0];
    totals->iterations += iteration;
    totals->steps++;
    return end;
}

static void report(const site *model, const budget *totals)
{
    double infiltrated = 0, stored = 0;
    for (int i = 0; i < COLUMNS; i++) {
        double inflow, before, after;
        TRY(mlrdd_solver_get_budget(model->columns[i], "top", MLRDD_BUDGET_NET, &inflow));
        TRY(mlrdd_solver_get_scalar(model->columns[i], MLRDD_SCALAR_INITIAL_WATER, &before));
        TRY(mlrdd_solver_get_scalar(model->columns[i], MLRDD_SCALAR_WATER, &after));
        infiltrated += model->area[i] * inflow;
        stored += model->area[i] * (after - before);
    }
    printf("infiltrated %.6f\n", infiltrated);
    printf("stored in the columns %.6f\n", stored);
    printf("gone to the river %.6f\n", totals->to_river);
    printf("recharge, from columns to the aquifer %.6f\n", totals->recharge);
    printf("rise, from the aquifer into columns %.6f\n", totals->rise);
    printf("unaccounted for, over the recharge %.2e\n",
           (infiltrated - stored - totals->to_river) / totals->recharge);
    printf("outer iterations in a step %.1f\n", (double)totals->iterations / totals->steps);
}

static void run(site *model, FILE *heads)
{
    budget totals = {0};
    double time = 0, end;
    TRY_MODFLOW(model->mf6.get_end_time(&end));
    fprintf(heads, "time,cell,head\n");
    while (time < end) {
        time = take_step(model, time, &totals);
        for (int i = 0; i < COLUMNS; i++)
            fprintf(heads, "%.10g,%d,%.6f\n", time, i + 1, model->head[i]);
    }
    report(model, &totals);
}

int main(int argc, char **argv)
{
    site model;
    if (argc != 2) {
        fprintf(stderr, "Usage: %s PATH/libmf6.so, in the folder that holds mfsim.nam\n", argv[0]);
        return 2;
    }
    open_aquifer(&model, argv[1]);
    make_columns(&model);
    FILE *heads = fopen("heads.csv", "w");
    if (heads)
        run(&model, heads);
    if (!heads || fclose(heads) != 0) {
        perror("heads.csv");
        return 1;
    }
    for (int i = 0; i < COLUMNS; i++)
        mlrdd_solver_destroy(model.columns[i]);
    TRY_MODFLOW(model.mf6.finalize());
    return 0;
}

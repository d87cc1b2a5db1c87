/* The host runs the iteration, retries steps that go badly, and carries a tracer on the fluxes.
 * Rain with 2 g of tracer a cubic metre falls on a closed box. Times are in days.
 * cc own_loop.c $(pkg-config --cflags --libs mlrdd) -lm && ./a.out */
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

enum { DIVISIONS = 12, CELLS = 2 * DIVISIONS * DIVISIONS, SIDES = 3 * CELLS };
enum { FACES = DIVISIONS * (3 * DIVISIONS + 2), PATIENCE = 15 };
static const double END = 0.5, RAIN = 0.2, RAIN_CONCENTRATION = 2, LARGEST_WETTING = 0.02;

struct tracer {
    int64_t neighbors[SIDES]; /* across each cell's faces; -1 is outside */
    double concentration[CELLS], mass[CELLS];
};

static void find_neighbors(const mlrdd_mesh *mesh, int64_t *neighbors)
{
    int64_t cell_faces[SIDES], face_cells[2 * FACES];
    TRY(mlrdd_mesh_get_topology(mesh, MLRDD_TOPOLOGY_CELL_FACES, SIDES, cell_faces));
    TRY(mlrdd_mesh_get_topology(mesh, MLRDD_TOPOLOGY_FACE_CELLS, 2 * FACES, face_cells));
    for (int64_t side = 0; side < SIDES; side++) {
        const int64_t *cells = face_cells + 2 * cell_faces[side];
        neighbors[side] = cells[0] == side / 3 ? cells[1] : cells[0];
    }
}

/* Accepts a step if it converges soon and wets no cell by too much. Otherwise it leaves no trace.
 */
static int try_step(mlrdd_solver *solver, double step)
{
    double before[CELLS], after[CELLS];
    int good = 0;
    TRY(mlrdd_solver_get_field(solver, MLRDD_FIELD_WATER_CONTENT, CELLS, before));
    TRY(mlrdd_solver_begin_step(solver, step));
    for (int i = 0; i < PATIENCE && !good; i++) {
        const mlrdd_status status = mlrdd_solver_iterate(solver, &good);
        if (status == MLRDD_NOT_CONVERGED)
            break;
        TRY(status);
    }
    if (good) {
        /* Within a step, fields show the iterate. */
        TRY(mlrdd_solver_get_field(solver, MLRDD_FIELD_WATER_CONTENT, CELLS, after));
        for (int c = 0; c < CELLS; c++)
            good = good && after[c] - before[c] <= LARGEST_WETTING;
    }
    TRY(good ? mlrdd_solver_accept_step(solver) : mlrdd_solver_reject_step(solver));
    return good;
}

/* Implicit upwind transport over the last accepted step, by Gauss-Seidel sweeps. */
static void carry(mlrdd_solver *solver, struct tracer *tracer)
{
    double outflow[SIDES], water[CELLS], change, *concentration = tracer->concentration;
    TRY(mlrdd_solver_get_field(solver, MLRDD_FIELD_TRANSPORT_OUTFLOW, SIDES, outflow));
    TRY(mlrdd_solver_get_field(solver, MLRDD_FIELD_TRANSPORT_WATER, CELLS, water));
    do {
        change = 0;
        for (int c = 0; c < CELLS; c++) {
            double mass = tracer->mass[c], volume = water[c];
            for (int side = 3 * c; side < 3 * c + 3; side++) {
                const int64_t from = tracer->neighbors[side];
                if (outflow[side] > 0)
                    volume += outflow[side];
                else
                    mass -= outflow[side] * (from < 0 ? RAIN_CONCENTRATION : concentration[from]);
            }
            change = fmax(change, fabs(mass / volume - concentration[c]));
            concentration[c] = mass / volume;
        }
    } while (change > 1e-13);
    for (int c = 0; c < CELLS; c++)
        tracer->mass[c] = concentration[c] * water[c];
}

int main(void)
{
    struct tracer tracer = {0};
    double time = 0, step = END, mass = 0;
    int64_t rejected;
    mlrdd_mesh *mesh;
    mlrdd_material *loam;
    mlrdd_solver *solver;

    TRY(mlrdd_mesh_create_box(2, (double[]){0, 0}, (double[]){1, 1},
                              (int64_t[]){DIVISIONS, DIVISIONS}, &mesh));
    TRY(mlrdd_material_create_van_genuchten(0.05, 0.4, 2, 2, 1, &loam));
    TRY(mlrdd_solver_create(mesh, NULL, &solver));
    TRY(mlrdd_solver_set_material(solver, NULL, loam));
    TRY(mlrdd_solver_set_boundary(solver, "top", MLRDD_BOUNDARY_INFLOW, RAIN));
    TRY(mlrdd_solver_fill(solver, MLRDD_FIELD_PRESSURE, -1));
    TRY(mlrdd_solver_set_option(solver, "scheme", "picard"));
    find_neighbors(mesh, tracer.neighbors);

    while (END - time > 1e-12) {
        step = fmin(step, END - time);
        if (try_step(solver, step)) {
            carry(solver, &tracer);
            time += step;
            step *= 1.3;
        } else if ((step /= 2) < 1e-9) {
            fprintf(stderr, "no step is short enough at time %g\n", time);
            exit(1);
        }
    }

    for (int c = 0; c < CELLS; c++)
        mass += tracer.mass[c];
    TRY(mlrdd_solver_get_counter(solver, MLRDD_COUNTER_REJECTED_STEPS, &rejected));
    printf("rejected steps %d\ntracer %.9f\n", (int)rejected, mass);

    mlrdd_solver_destroy(solver);
    mlrdd_material_destroy(loam);
    mlrdd_mesh_destroy(mesh);
    return 0;
}

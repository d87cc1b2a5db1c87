/* Rain on two layers over a water table: the host's laws, a boundary callback, the water budget
 * and a file for ParaView. Lengths are in metres and times in days.
 * cc layers.c $(pkg-config --cflags --libs mlrdd) -lm && ./a.out layers.vtu */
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

enum { ACROSS = 10, UP = 40, CELLS = 2 * ACROSS * UP };

struct layer {
    const char *name;
    double base, top, alpha, porosity, conductivity;
};

/* Gardner's law. It serves as saturation and as relative permeability. */
static int exponential(void *user, int64_t n, const double *p, double *value, double *slope)
{
    const struct layer *layer = user;
    for (int64_t i = 0; i < n; i++) {
        value[i] = exp(layer->alpha * fmin(p[i], 0));
        if (slope)
            slope[i] = p[i] < 0 ? layer->alpha * value[i] : 0;
    }
    return 0;
}

/* The rain sets in over two days, and is heavier to the right. */
static int rain(void *user, double time, double step, int64_t n, const int64_t *faces,
                const double *centers, double *inflow)
{
    (void)user;
    (void)faces;
    for (int64_t i = 0; i < n; i++)
        inflow[i] = fmin((time - step / 2) / 2, 1) * (0.05 + 0.1 * centers[2 * i]);
    return 0;
}

static void add_region(mlrdd_mesh *mesh, const double *centers, const struct layer *layer)
{
    int64_t cells[CELLS], count = 0;
    for (int64_t c = 0; c < CELLS; c++)
        if (centers[2 * c + 1] > layer->base && centers[2 * c + 1] < layer->top)
            cells[count++] = c;
    TRY(mlrdd_mesh_add_group(mesh, MLRDD_GROUP_REGION, layer->name, count, cells));
}

static void set_soil(mlrdd_solver *solver, struct layer *layer)
{
    mlrdd_material *soil;
    TRY(mlrdd_material_create(exponential, exponential, layer, &soil));
    TRY(mlrdd_material_set_permeability_argument(soil, MLRDD_ARGUMENT_PRESSURE));
    TRY(mlrdd_material_set_porosity(soil, layer->porosity));
    TRY(mlrdd_material_set_conductivity(soil, 1, &layer->conductivity));
    TRY(mlrdd_solver_set_material(solver, layer->name, soil));
    mlrdd_material_destroy(soil); /* the solver keeps it alive */
}

static void print_budget(mlrdd_solver *solver)
{
    double rained, drained, rate, error;
    TRY(mlrdd_solver_get_budget(solver, "rain", MLRDD_BUDGET_IN, &rained));
    TRY(mlrdd_solver_get_budget(solver, "bottom", MLRDD_BUDGET_OUT, &drained));
    TRY(mlrdd_solver_get_budget(solver, "bottom", MLRDD_BUDGET_RATE, &rate));
    TRY(mlrdd_solver_get_scalar(solver, MLRDD_SCALAR_BALANCE_ERROR, &error));
    printf("rained %.5f\ndrained %.5f\nrecharge rate %.5f\nbalance error %.1e\n", rained, drained,
           -rate, error);
}

int main(int argc, char **argv)
{
    struct layer layers[] = {{"sand", 0, 1, 1, 0.4, 1}, {"loam", 1, 2, 0.5, 0.45, 0.5}};
    double centers[2 * CELLS], pressure[CELLS];
    mlrdd_mesh *mesh;
    mlrdd_solver *solver;

    TRY(mlrdd_mesh_create_box(2, (double[]){0, 0}, (double[]){1, 2}, (int64_t[]){ACROSS, UP},
                              &mesh));
    TRY(mlrdd_mesh_get_geometry(mesh, MLRDD_GEOMETRY_CELL_CENTERS, 2 * CELLS, centers));
    for (int i = 0; i < 2; i++)
        add_region(mesh, centers, &layers[i]);

    TRY(mlrdd_solver_create(mesh, NULL, &solver));
    for (int i = 0; i < 2; i++)
        set_soil(solver, &layers[i]);
    TRY(mlrdd_solver_set_boundary(solver, "bottom", MLRDD_BOUNDARY_PRESSURE, 0));
    TRY(mlrdd_solver_add_boundary(solver, "rain", MLRDD_BOUNDARY_INFLOW, "top"));
    TRY(mlrdd_solver_set_value_callback(solver, "rain", "value", rain, NULL, NULL));
    for (int64_t c = 0; c < CELLS; c++)
        pressure[c] = -centers[2 * c + 1]; /* at rest */
    TRY(mlrdd_solver_set_field(solver, MLRDD_FIELD_PRESSURE, CELLS, pressure));

    /* One subdomain a layer, each on a thread of its own. */
    TRY(mlrdd_solver_set_option(solver, "scheme", "mlrdd"));
    TRY(mlrdd_solver_set_option(solver, "subdomains", "regions"));
    TRY(mlrdd_solver_set_option(solver, "threads", "2"));
    TRY(mlrdd_solver_set_option(solver, "step", "0.25"));
    TRY(mlrdd_solver_advance_to(solver, 12));

    print_budget(solver);
    TRY(mlrdd_solver_write_vtu(solver, argc > 1 ? argv[1] : "layers.vtu"));
    mlrdd_solver_destroy(solver);
    mlrdd_mesh_destroy(mesh);
    return 0;
}

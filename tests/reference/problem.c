#include "problem.h"

#include <stdio.h>

void *allocate(int64_t count, size_t size)
{
    void *block = calloc((size_t)count + 1, size);
    if (!block)
        STOP_TEST("%s", "out of memory");
    return block;
}

static int64_t read_count(const mlrdd_mesh *mesh, mlrdd_mesh_count what)
{
    int64_t count;
    assert_ok(mlrdd_mesh_get_count(mesh, what, &count));
    return count;
}

static int64_t *read_topology(const mlrdd_mesh *mesh, mlrdd_topology what, int64_t length)
{
    int64_t *indices = NEW(int64_t, length);
    assert_ok(mlrdd_mesh_get_topology(mesh, what, length, indices));
    return indices;
}

static double *read_geometry(const mlrdd_mesh *mesh, mlrdd_geometry what, int64_t length)
{
    double *values = NEW(double, length);
    assert_ok(mlrdd_mesh_get_geometry(mesh, what, length, values));
    return values;
}

void grid_read(const mlrdd_mesh *mesh, struct grid *grid)
{
    const int64_t d = read_count(mesh, MLRDD_MESH_DIMENSION);
    const int64_t vertices = read_count(mesh, MLRDD_MESH_VERTICES);
    const int64_t cells = read_count(mesh, MLRDD_MESH_CELLS);
    const int64_t faces = read_count(mesh, MLRDD_MESH_FACES);
    *grid = (struct grid){
        .dimension = (int)d,
        .vertex_count = vertices,
        .cell_count = cells,
        .face_count = faces,
        .cell_vertices = read_topology(mesh, MLRDD_TOPOLOGY_CELL_VERTICES, (d + 1) * cells),
        .cell_faces = read_topology(mesh, MLRDD_TOPOLOGY_CELL_FACES, (d + 1) * cells),
        .face_vertices = read_topology(mesh, MLRDD_TOPOLOGY_FACE_VERTICES, d * faces),
        .face_cells = read_topology(mesh, MLRDD_TOPOLOGY_FACE_CELLS, 2 * faces),
        .vertices = read_geometry(mesh, MLRDD_GEOMETRY_VERTICES, d * vertices),
        .cell_centers = read_geometry(mesh, MLRDD_GEOMETRY_CELL_CENTERS, d * cells),
        .volumes = read_geometry(mesh, MLRDD_GEOMETRY_CELL_MEASURES, cells),
        .face_centers = read_geometry(mesh, MLRDD_GEOMETRY_FACE_CENTERS, d * faces),
        .areas = read_geometry(mesh, MLRDD_GEOMETRY_FACE_MEASURES, faces),
    };
}

void grid_free(struct grid *grid)
{
    void *arrays[] = {grid->cell_vertices, grid->cell_faces,   grid->face_vertices,
                      grid->face_cells,    grid->vertices,     grid->cell_centers,
                      grid->volumes,       grid->face_centers, grid->areas};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
}

int64_t *group_members(const mlrdd_mesh *mesh, mlrdd_group kind, const char *name, int64_t *count)
{
    assert_ok(mlrdd_mesh_get_group_size(mesh, kind, name, count));
    int64_t *members = NEW(int64_t, *count);
    assert_ok(mlrdd_mesh_get_group_members(mesh, kind, name, *count, members));
    return members;
}

double evaluate(formula value, int dimension, const double *points, int64_t index, double time)
{
    double x[3] = {0};
    memcpy(x, points + dimension * index, (size_t)dimension * sizeof *x);
    return value(x, time);
}

struct binding {
    formula value;
    int dimension;
};

static int call_formula(void *user, double time, double step, int64_t n, const int64_t *indices,
                        const double *centers, double *values)
{
    const struct binding *binding = user;
    (void)step;
    (void)indices;
    for (int64_t i = 0; i < n; i++)
        values[i] = evaluate(binding->value, binding->dimension, centers, i, time);
    return 0;
}

static void bind_formula(mlrdd_solver *solver, const char *condition, formula value, int dimension)
{
    struct binding *binding = NEW(struct binding, 1);
    *binding = (struct binding){value, dimension};
    assert_ok(
        mlrdd_solver_set_value_callback(solver, condition, "value", call_formula, binding, free));
}

static void set_gravity(mlrdd_solver *solver, const double *gravity, int dimension)
{
    char text[100] = "0";
    if (gravity[0] != 0 || gravity[1] != 0 || gravity[2] != 0)
        for (int a = 0, used = 0; a < dimension; a++)
            used += snprintf(text + used, sizeof text - (size_t)used, a ? " %.17g" : "%.17g",
                             gravity[a]);
    assert_ok(mlrdd_solver_set_option(solver, "gravity", text));
}

static void set_initial_pressure(mlrdd_solver *solver, const struct problem *problem)
{
    const struct grid *grid = &problem->grid;
    double *pressure = NEW(double, grid->cell_count);
    for (int64_t c = 0; c < grid->cell_count; c++)
        pressure[c] =
            evaluate(problem->initial_pressure, grid->dimension, grid->cell_centers, c, 0);
    assert_ok(mlrdd_solver_set_field(solver, MLRDD_FIELD_PRESSURE, grid->cell_count, pressure));
    free(pressure);
}

mlrdd_solver *problem_create_solver(const struct problem *problem, mlrdd_partition *partition)
{
    const int d = problem->grid.dimension;
    mlrdd_solver *solver;
    assert_ok(mlrdd_solver_create(problem->mesh, partition, &solver));
    assert_ok(mlrdd_solver_set_option(solver, "discretization", "cell"));
    set_gravity(solver, problem->gravity, d);

    for (int s = 0; s < problem->soil_count; s++) {
        const struct soil *soil = &problem->soils[s];
        double tensor[9];
        for (int i = 0; i < d * d; i++)
            tensor[i] = soil->tensor[i / d][i % d];
        assert_ok(mlrdd_material_set_conductivity(soil->material, d * d, tensor));
        assert_ok(mlrdd_solver_set_material(solver, soil->region, soil->material));
    }
    for (int b = 0; b < problem->boundary_count; b++) {
        const struct boundary *boundary = &problem->boundaries[b];
        assert_ok(
            mlrdd_solver_add_boundary(solver, boundary->patch, boundary->type, boundary->patch));
        bind_formula(solver, boundary->patch, boundary->value, d);
    }
    if (problem->source) {
        assert_ok(mlrdd_solver_add_source(solver, "source", MLRDD_SOURCE_VOLUMETRIC, NULL));
        bind_formula(solver, "source", problem->source, d);
    }
    set_initial_pressure(solver, problem);
    return solver;
}

void problem_free(struct problem *problem)
{
    for (int s = 0; s < problem->soil_count; s++)
        mlrdd_material_destroy(problem->soils[s].material);
    grid_free(&problem->grid);
    mlrdd_mesh_destroy(problem->mesh);
}

#include "fixture.h"

#include <stdio.h>

const char *const methods[METHOD_COUNT] = {"scheme=auto",
                                           "scheme=newton",
                                           "scheme=picard",
                                           "scheme=lscheme",
                                           "scheme=mlrdd subdomains=4",
                                           "discretization=cell scheme=auto",
                                           "discretization=cell scheme=newton",
                                           "discretization=cell scheme=picard",
                                           "discretization=cell scheme=lscheme",
                                           "discretization=cell scheme=mlrdd subdomains=4"};

static int64_t count_in(const mlrdd_mesh *mesh, mlrdd_mesh_count what)
{
    int64_t count;
    assert_ok(mlrdd_mesh_get_count(mesh, what, &count));
    return count;
}

/* Takes the cells or faces whose centres in the undistorted box lie between two elevations. */
static void add_layer(const mlrdd_mesh *box, mlrdd_mesh *mesh, mlrdd_group kind, const char *name,
                      double lowest, double highest)
{
    const bool region = kind == MLRDD_GROUP_REGION;
    const int64_t dimension = count_in(box, MLRDD_MESH_DIMENSION);
    double centers[MOST_VALUES];
    int64_t pairs[MOST_VALUES];
    indices members = {0};
    assert_ok(mlrdd_mesh_get_geometry(
        box, region ? MLRDD_GEOMETRY_CELL_CENTERS : MLRDD_GEOMETRY_FACE_CENTERS, MOST_VALUES,
        centers));
    assert_ok(mlrdd_mesh_get_topology(box, MLRDD_TOPOLOGY_FACE_CELLS, MOST_VALUES, pairs));
    for (int64_t i = 0; i < count_in(box, region ? MLRDD_MESH_CELLS : MLRDD_MESH_FACES); i++) {
        const double elevation = centers[(i + 1) * dimension - 1];
        if (elevation > lowest && elevation < highest && (region || pairs[2 * i + 1] < 0))
            members.at[members.count++] = i;
    }
    assert_ok(mlrdd_mesh_add_group(mesh, kind, name, members.count, members.at));
}

static mlrdd_mesh *with_vertices(const mlrdd_mesh *box, int dimension, const double *vertices)
{
    int64_t cells[MOST_VALUES];
    mlrdd_mesh *mesh;
    assert_ok(mlrdd_mesh_get_topology(box, MLRDD_TOPOLOGY_CELL_VERTICES, MOST_VALUES, cells));
    assert_ok(mlrdd_mesh_create(dimension, count_in(box, MLRDD_MESH_VERTICES), vertices,
                                count_in(box, MLRDD_MESH_CELLS), cells, &mesh));
    return mesh;
}

mlrdd_mesh *make_mesh(int dimension, double shift)
{
    static const int64_t divisions[3][3] = {{12}, {4, 4}, {2, 2, 4}};
    const double lower[3] = {0}, upper[3] = {1, 1, 1};
    double vertices[MOST_VALUES];
    mlrdd_mesh *box;
    assert_ok(mlrdd_mesh_create_box(dimension, lower, upper, divisions[dimension - 1], &box));
    assert_ok(mlrdd_mesh_get_geometry(box, MLRDD_GEOMETRY_VERTICES, MOST_VALUES, vertices));
    /* Built from the same arrays, the two meshes number their faces alike. */
    mlrdd_mesh *plain = with_vertices(box, dimension, vertices);
    for (int64_t i = 0; i < dimension * count_in(box, MLRDD_MESH_VERTICES); i++) {
        const double nudge = vertices[i] > 0 && vertices[i] < 1 ? sin(7.0 * (double)i) : 0;
        vertices[i] += shift + 0.15 * nudge / (double)divisions[dimension - 1][i % dimension];
    }
    mlrdd_mesh *mesh = with_vertices(box, dimension, vertices);
    add_layer(plain, mesh, MLRDD_GROUP_REGION, "lower", 0, 0.5);
    add_layer(plain, mesh, MLRDD_GROUP_REGION, "upper", 0.5, 1);
    add_layer(plain, mesh, MLRDD_GROUP_PATCH, "bottom", -1, 1e-9);
    add_layer(plain, mesh, MLRDD_GROUP_PATCH, "top", 1 - 1e-9, 2);
    add_layer(plain, mesh, MLRDD_GROUP_PATCH, "all", -1, 2);
    mlrdd_mesh_destroy(plain);
    mlrdd_mesh_destroy(box);
    return mesh;
}

mlrdd_material *make_soil(void)
{
    return make_law(&(law_values){"gardner", {{"alpha", SOIL_ALPHA}, {"theta_s", 0.4}}});
}

int exponential_law(void *user, int64_t n, const double *pressure, double *value, double *slope)
{
    (void)user;
    for (int64_t i = 0; i < n; i++) {
        value[i] = exp(SOIL_ALPHA * fmin(pressure[i], 0));
        if (slope)
            slope[i] = pressure[i] < 0 ? SOIL_ALPHA * value[i] : 0;
    }
    return 0;
}

int identity_law(void *user, int64_t n, const double *saturation, double *value, double *slope)
{
    (void)user;
    memcpy(value, saturation, (size_t)n * sizeof *value);
    for (int64_t i = 0; slope && i < n; i++)
        slope[i] = 1;
    return 0;
}

void set_options(mlrdd_solver *solver, const char *options)
{
    char name[32], value[32];
    for (int used = 0; sscanf(options, " %31[^=]=%31s%n", name, value, &used) == 2; options += used)
        assert_ok(mlrdd_solver_set_option(solver, name, value));
    assert_string_equal(options, "");
}

mlrdd_solver *make_solver(mlrdd_mesh *mesh, mlrdd_material *material, const char *options)
{
    mlrdd_solver *solver;
    assert_ok(mlrdd_solver_create(mesh, NULL, &solver));
    assert_ok(mlrdd_solver_set_material(solver, NULL, material));
    mlrdd_mesh_destroy(mesh);
    mlrdd_material_destroy(material);
    set_options(solver, "tolerance=1e-10");
    set_options(solver, options);
    return solver;
}

void describe_wetting(mlrdd_solver *solver)
{
    assert_ok(mlrdd_solver_fill(solver, MLRDD_FIELD_PRESSURE, -1));
    assert_ok(mlrdd_solver_set_boundary(solver, "top", MLRDD_BOUNDARY_INFLOW, 0.6));
    assert_ok(mlrdd_solver_set_boundary(solver, "bottom", MLRDD_BOUNDARY_PRESSURE, -1.1));
    assert_ok(mlrdd_solver_add_source(solver, "roots", MLRDD_SOURCE_VOLUMETRIC, "upper"));
    assert_ok(mlrdd_solver_set_value(solver, "roots", "value", -0.1));
}

mlrdd_solver *make_wetting(int dimension, mlrdd_material *material, const char *options)
{
    mlrdd_solver *solver = make_solver(make_mesh(dimension, 0), material, options);
    describe_wetting(solver);
    return solver;
}

void take_steps(mlrdd_solver *solver, int count)
{
    for (int i = 0; i < count; i++)
        assert_ok(mlrdd_solver_step(solver, STEP));
}

void converge(mlrdd_solver *solver)
{
    for (int converged = 0; !converged;)
        assert_ok(mlrdd_solver_iterate(solver, &converged));
}

reals finish(mlrdd_solver *solver, int steps)
{
    take_steps(solver, steps);
    const reals pressure = field_of(solver, MLRDD_FIELD_PRESSURE);
    mlrdd_solver_destroy(solver);
    return pressure;
}

reals field_of(mlrdd_solver *solver, mlrdd_field field)
{
    reals values = {0};
    assert_ok(mlrdd_solver_get_field_length(solver, field, &values.count));
    assert_ok(mlrdd_solver_get_field(solver, field, MOST_VALUES, values.at));
    return values;
}

static const mlrdd_mesh *mesh_of(const mlrdd_solver *solver)
{
    const mlrdd_mesh *mesh;
    assert_ok(mlrdd_solver_get_mesh(solver, &mesh));
    return mesh;
}

void get_geometry(const mlrdd_solver *solver, mlrdd_geometry what, double *values)
{
    assert_ok(mlrdd_mesh_get_geometry(mesh_of(solver), what, MOST_VALUES, values));
}

void get_topology(const mlrdd_solver *solver, mlrdd_topology what, int64_t *values)
{
    assert_ok(mlrdd_mesh_get_topology(mesh_of(solver), what, MOST_VALUES, values));
}

double scalar_of(mlrdd_solver *solver, mlrdd_scalar scalar)
{
    double value;
    assert_ok(mlrdd_solver_get_scalar(solver, scalar, &value));
    return value;
}

int64_t counter_of(mlrdd_solver *solver, mlrdd_counter counter)
{
    int64_t value;
    assert_ok(mlrdd_solver_get_counter(solver, counter, &value));
    return value;
}

double budget_of(const mlrdd_solver *solver, const char *condition, mlrdd_budget term)
{
    double value;
    assert_ok(mlrdd_solver_get_budget(solver, condition, term, &value));
    return value;
}

double largest_difference(reals a, reals b)
{
    double largest = 0;
    assert_int_equal(a.count, b.count);
    for (int64_t i = 0; i < a.count; i++) {
        assert_true(isfinite(a.at[i] - b.at[i]));
        largest = fmax(largest, fabs(a.at[i] - b.at[i]));
    }
    return largest;
}

void assert_same_bits(mlrdd_solver *a, mlrdd_solver *b)
{
    static const char *const conditions[] = {"top", "bottom", "roots"};
    for (mlrdd_field field = 0; field <= MLRDD_FIELD_TRANSPORT_WATER; field++) {
        const reals first = field_of(a, field), second = field_of(b, field);
        if (largest_difference(first, second) > 0)
            STOP_TEST("field %d differs by %g", (int)field, largest_difference(first, second));
    }
    for (mlrdd_scalar scalar = 0; scalar <= MLRDD_SCALAR_BALANCE_ERROR; scalar++)
        assert_near(scalar_of(a, scalar), scalar_of(b, scalar), 0);
    for (int i = 0; i < COUNT_OF(conditions); i++)
        for (mlrdd_budget term = 0; term <= MLRDD_BUDGET_RATE; term++)
            assert_near(budget_of(a, conditions[i], term), budget_of(b, conditions[i], term), 0);
}

static const char *current_method;
static int current_dimension;

void run_method_check(void **state)
{
    const method_check *test = *state;
    for (current_dimension = 1; current_dimension <= 3; current_dimension++)
        for (int i = 0; i < METHOD_COUNT; i++)
            test->check(current_dimension, current_method = methods[i]);
    current_method = NULL;
}

int name_failed_method(void **state)
{
    (void)state;
    if (current_method)
        print_error("with %s in %dD\n", current_method, current_dimension);
    current_method = NULL;
    return 0;
}

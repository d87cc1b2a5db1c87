#include "site.h"

#include <stdio.h>

mlrdd_solver *make_site(mlrdd_mesh *mesh, mlrdd_material *soil, const char *options)
{
    mlrdd_solver *solver = make_solver(mesh, soil, "tolerance=auto");
    set_options(solver, options);
    return solver;
}

mlrdd_solver *make_plot(int dimension, const char *options, double pressure)
{
    mlrdd_solver *solver = make_site(make_mesh(dimension, 0), make_soil(), options);
    assert_ok(mlrdd_solver_fill(solver, MLRDD_FIELD_PRESSURE, pressure));
    return solver;
}

mlrdd_mesh *make_box(int dimension, const double *upper, const int64_t *divisions)
{
    mlrdd_mesh *mesh;
    assert_ok(mlrdd_mesh_create_box(dimension, (double[3]){0}, upper, divisions, &mesh));
    return mesh;
}

mlrdd_mesh *make_column(int dimension, int64_t layers)
{
    const int64_t divisions[] = {1, 1, layers};
    return make_box(dimension, (double[]){1, 1, 1}, divisions + 3 - dimension);
}

mlrdd_material *make_class(const char *name)
{
    mlrdd_material *soil;
    assert_ok(mlrdd_material_create_soil(name, 1, 86400, &soil));
    return soil;
}

void set_values(mlrdd_solver *solver, const char *condition, const char *values)
{
    char name[32], value[32];
    for (int used = 0; sscanf(values, " %31[^=]=%31s%n", name, value, &used) == 2; values += used)
        assert_ok(mlrdd_solver_set_value(solver, condition, name, strtod(value, NULL)));
    assert_string_equal(values, "");
}

void add_boundary(mlrdd_solver *solver, const char *patch, mlrdd_boundary type, const char *values)
{
    assert_ok(mlrdd_solver_add_boundary(solver, patch, type, patch));
    set_values(solver, patch, values);
}

void add_source(mlrdd_solver *solver, const char *name, mlrdd_source type, const char *region,
                const char *values)
{
    assert_ok(mlrdd_solver_add_source(solver, name, type, region));
    set_values(solver, name, values);
}

static const mlrdd_mesh *mesh_in(const mlrdd_solver *solver)
{
    const mlrdd_mesh *mesh;
    assert_ok(mlrdd_solver_get_mesh(solver, &mesh));
    return mesh;
}

int dimension_of(const mlrdd_solver *solver)
{
    int64_t dimension;
    assert_ok(mlrdd_mesh_get_count(mesh_in(solver), MLRDD_MESH_DIMENSION, &dimension));
    return (int)dimension;
}

int64_t cell_count_of(const mlrdd_solver *solver)
{
    int64_t count;
    assert_ok(mlrdd_mesh_get_count(mesh_in(solver), MLRDD_MESH_CELLS, &count));
    return count;
}

void add_vertical_well(mlrdd_solver *solver, double x, double bottom, double top,
                       const char *values)
{
    const int skipped = 3 - dimension_of(solver);
    const double from[] = {x, x, bottom}, to[] = {x, x, top};
    assert_ok(mlrdd_solver_add_well(solver, "well", from + skipped, to + skipped));
    set_values(solver, "well", values);
}

static double *allocate(int64_t length)
{
    double *values = calloc((size_t)length, sizeof *values);
    if (!values)
        STOP_TEST("out of memory");
    return values;
}

double *copy_field(mlrdd_solver *solver, mlrdd_field field, int64_t *length)
{
    assert_ok(mlrdd_solver_get_field_length(solver, field, length));
    double *values = allocate(*length);
    assert_ok(mlrdd_solver_get_field(solver, field, *length, values));
    return values;
}

double *copy_geometry(const mlrdd_solver *solver, mlrdd_geometry what, int64_t length)
{
    double *values = allocate(length);
    assert_ok(mlrdd_mesh_get_geometry(mesh_in(solver), what, length, values));
    return values;
}

void set_profile(mlrdd_solver *solver, double at_zero, double gradient)
{
    const int dimension = dimension_of(solver);
    for (int faces = 0; faces < 2; faces++) {
        const mlrdd_field field = faces ? MLRDD_FIELD_FACE_PRESSURE : MLRDD_FIELD_PRESSURE;
        int64_t count;
        assert_ok(mlrdd_solver_get_field_length(solver, field, &count));
        double *values =
            copy_geometry(solver, faces ? MLRDD_GEOMETRY_FACE_CENTERS : MLRDD_GEOMETRY_CELL_CENTERS,
                          count * dimension);
        for (int64_t i = 0; i < count; i++)
            values[i] = at_zero + gradient * values[(i + 1) * dimension - 1];
        assert_ok(mlrdd_solver_set_field(solver, field, count, values));
        free(values);
    }
}

indices cells_above(const mlrdd_solver *solver, double elevation)
{
    const int dimension = dimension_of(solver);
    const int64_t count = cell_count_of(solver);
    double *centers = copy_geometry(solver, MLRDD_GEOMETRY_CELL_CENTERS, count * dimension);
    indices above = {0};
    for (int64_t cell = 0; cell < count && above.count < MOST_VALUES; cell++)
        if (centers[(cell + 1) * dimension - 1] > elevation)
            above.at[above.count++] = cell;
    free(centers);
    assert_true(above.count < MOST_VALUES);
    return above;
}

void advance(mlrdd_solver *solver, double time)
{
    assert_ok(mlrdd_solver_advance_to(solver, time));
    assert_near(scalar_of(solver, MLRDD_SCALAR_BALANCE_ERROR), 0, 1e-6);
}

double lowest_of(mlrdd_solver *solver, mlrdd_field field)
{
    int64_t count;
    double *values = copy_field(solver, field, &count), lowest = HUGE_VAL;
    for (int64_t i = 0; i < count; i++) {
        assert_true(isfinite(values[i]));
        lowest = fmin(lowest, values[i]);
    }
    free(values);
    return lowest;
}

double plane_of(const mlrdd_solver *solver, const char *name, mlrdd_budget term)
{
    double value;
    assert_ok(mlrdd_solver_get_plane(solver, name, term, &value));
    return value;
}

double zone_of(mlrdd_solver *solver, const char *name, mlrdd_zone_term term)
{
    double value;
    assert_ok(mlrdd_solver_get_zone(solver, name, term, &value));
    return value;
}

void assert_patch_pressure(mlrdd_solver *solver, const char *patch, double expected,
                           double tolerance)
{
    indices faces;
    const reals pressure = field_of(solver, MLRDD_FIELD_FACE_PRESSURE);
    assert_ok(mlrdd_mesh_get_group_size(mesh_in(solver), MLRDD_GROUP_PATCH, patch, &faces.count));
    assert_ok(mlrdd_mesh_get_group_members(mesh_in(solver), MLRDD_GROUP_PATCH, patch, MOST_VALUES,
                                           faces.at));
    for (int64_t i = 0; i < faces.count; i++)
        assert_near(pressure.at[faces.at[i]], expected, tolerance);
}

void assert_rain_is_accounted_for(const mlrdd_solver *solver, const char *boundary)
{
    const double rain = budget_of(solver, boundary, MLRDD_BUDGET_RAIN);
    assert_near(rain - budget_of(solver, boundary, MLRDD_BUDGET_EVAPORATION) -
                    budget_of(solver, boundary, MLRDD_BUDGET_RUNOFF) -
                    budget_of(solver, boundary, MLRDD_BUDGET_PONDED),
                budget_of(solver, boundary, MLRDD_BUDGET_NET),
                1e-10 * (rain + budget_of(solver, boundary, MLRDD_BUDGET_OUT)));
}

#include "manufactured.h"

#include <math.h>
#include <stdlib.h>

static double shape_1(int side, double conductivity, const double *x, double time, exact *result)
{
    const double y = x[1], u = 1 + 3 * y * y - 2 * y * y * y, v = 6 * x[0] * y * (1 - y);
    const double psi = 10 + x[0] * u;
    (void)side, (void)time;
    result->flux[0] = u / psi;
    result->flux[1] = v / psi;
    result->divergence = 6 * x[0] * (1 - 2 * y) / psi - (u * u + v * v) / (psi * psi);
    return 10 * pow(psi / 10, 1 / conductivity);
}

static double shape_2(int side, double conductivity, const double *x, double time, exact *result)
{
    const double across = side == 0 ? x[0] : 0, y = x[1], r = 1 + across * across + y * y;
    (void)conductivity, (void)time;
    result->flux[0] = 2 * across / r;
    result->flux[1] = 2 * y / r;
    result->divergence = (side == 0 ? 4 : 2 * (1 - y * y)) / (r * r);
    return r;
}

/* Dividing x by K keeps the flux through x = 0 continuous. */
static double shape_3d(int side, double conductivity, const double *x, double time, exact *result)
{
    const double s = x[0] / conductivity, y = x[1], z = x[2];
    const double sine = sin(y + 2 * z), cosine = cos(y + 2 * z), weight = 1 / (1 + time * time);
    const double r = 3 + s * sine + y * z, laplacian = -5 * s * sine;
    const double slope[] = {sine / conductivity, s * cosine + z, 2 * s * cosine + y};
    (void)side;
    result->divergence = conductivity * laplacian / r;
    for (int axis = 0; axis < 3; axis++) {
        result->flux[axis] = conductivity * (slope[axis] - (axis == 2 ? weight : 0)) / r;
        result->divergence -= result->flux[axis] * slope[axis] / r;
    }
    return r;
}

const example example_1 = {"1", 2, false, false, {{2, 1}, {2, 2}}, 0.013, 0.6, shape_1, false};
const example example_2 = {"2", 2, false, false, {{2, 1}, {3, 1}}, 0.26, 0.21, shape_2, false};
const example example_3d = {"3D", 3, true, false, {{2, 1}, {3, 2}}, 0.1, 0.2, shape_3d, false};
const example *const paper_examples[2] = {&example_1, &example_2};

exact example_at(const example *problem, int side, const double *x, double time)
{
    const soil *law = &problem->soils[side];
    const double growth = 1 + time * time;
    exact result = {0};
    result.pressure = 1 - growth * problem->shape(side, law->conductivity, x, time, &result);
    result.storage_rate = -2 * time / (law->m * growth) * pow(1 - result.pressure, -1 / law->m);
    return result;
}

int side_of(const grid *mesh, int64_t cell)
{
    return mesh->centers[cell * mesh->dimension] > 0;
}

static int saturation(void *user, int64_t n, const double *pressure, double *value, double *slope)
{
    const double m = ((const soil *)user)->m;
    for (int64_t i = 0; i < n; i++) {
        value[i] = pressure[i] < 0 ? pow(1 - pressure[i], -1 / m) : 1;
        if (slope)
            slope[i] = pressure[i] < 0 ? value[i] / (m * (1 - pressure[i])) : 0;
    }
    return 0;
}

static int permeability(void *user, int64_t n, const double *water, double *value, double *slope)
{
    const double m = ((const soil *)user)->m;
    for (int64_t i = 0; i < n; i++) {
        const double power = pow(water[i], m - 1);
        value[i] = power * water[i];
        if (slope)
            slope[i] = m * power;
    }
    return 0;
}

static mlrdd_material *material_of(const soil *law)
{
    mlrdd_material *material;
    soil *copy = allocate(1, sizeof *copy);
    *copy = *law;
    check(mlrdd_material_create(saturation, permeability, copy, &material));
    check(mlrdd_material_set_destructor(material, free));
    check(mlrdd_material_set_conductivity(material, 1, &law->conductivity));
    return material;
}

double example_lipschitz(const example *problem, const grid *mesh)
{
    double highest[2] = {-HUGE_VAL, -HUGE_VAL}, largest = 0;
    for (int64_t cell = 0; cell < mesh->cells; cell++)
        for (int corner = 0, side = side_of(mesh, cell); corner <= mesh->dimension; corner++)
            highest[side] =
                fmax(highest[side],
                     example_at(problem, side, grid_corner(mesh, cell, corner), 0).pressure);
    for (int side = 0; side < 2; side++) {
        mlrdd_material *material = material_of(&problem->soils[side]);
        double slope;
        check(mlrdd_material_estimate_lipschitz(material, 0, -HUGE_VAL, highest[side], &slope));
        mlrdd_material_destroy(material);
        largest = fmax(largest, slope);
    }
    return largest;
}

typedef enum datum { PRESSURE, INFLOW, SOURCE } datum;

typedef struct supply {
    example problem;
    datum what;
} supply;

static int supply_values(void *user, double time, double step, int64_t n, const int64_t *indices,
                         const double *centers, double *values)
{
    const supply *from = user;
    const int d = from->problem.dimension;
    (void)step, (void)indices;
    for (int64_t i = 0; i < n; i++) {
        const double *x = centers + i * d;
        const exact at = example_at(&from->problem, x[0] >= 0, x, time);
        const double upward = at.flux[d - 1];
        const double choices[] = {at.pressure, x[d - 1] < 0.5 ? upward : -upward,
                                  at.storage_rate + at.divergence};
        values[i] = choices[from->what];
    }
    return 0;
}

static void supply_to(mlrdd_solver *solver, const char *name, const example *problem, datum what)
{
    supply *user = allocate(1, sizeof *user);
    *user = (supply){*problem, what};
    check(mlrdd_solver_set_value_callback(solver, name, "value", supply_values, user, free));
}

typedef struct midpoint_supply {
    supply source;
    double points[][3][2]; /* by cell */
} midpoint_supply;

static int midpoint_source(void *user, double time, double step, int64_t n, const int64_t *cells,
                           const double *centers, double *values)
{
    midpoint_supply *from = user;
    (void)centers;
    for (int64_t i = 0; i < n; i++) {
        double at[3];
        supply_values(&from->source, time, step, 3, NULL, &from->points[cells[i]][0][0], at);
        values[i] = (at[0] + at[1] + at[2]) / 3;
    }
    return 0;
}

static void supply_at_midpoints(mlrdd_solver *solver, const example *problem, const grid *mesh)
{
    midpoint_supply *user =
        allocate(1, sizeof *user + (size_t)mesh->cells * sizeof user->points[0]);
    user->source = (supply){*problem, SOURCE};
    for (int64_t cell = 0; cell < mesh->cells; cell++)
        for (int edge = 0; edge < 3; edge++)
            for (int axis = 0; axis < 2; axis++)
                user->points[cell][edge][axis] = (grid_corner(mesh, cell, edge)[axis] +
                                                  grid_corner(mesh, cell, (edge + 1) % 3)[axis]) /
                                                 2;
    check(mlrdd_solver_set_value_callback(solver, "source", "value", midpoint_source, user, free));
}

static void add_boundary(mlrdd_solver *solver, const example *problem, const grid *mesh, datum what)
{
    const char *name = what == INFLOW ? "inflow" : "pressure";
    int64_t count = 0, *faces = allocate(mesh->faces, sizeof *faces);
    for (int64_t face = 0; face < mesh->faces; face++) {
        const bool level = fabs(mesh->normals[(face + 1) * mesh->dimension - 1]) > 0.5;
        if (mesh->face_cells[2 * face + 1] < 0 &&
            (level && problem->flux_at_top_and_bottom) == (what == INFLOW))
            faces[count++] = face;
    }
    check(mlrdd_solver_add_boundary_on_faces(
        solver, name, what == INFLOW ? MLRDD_BOUNDARY_INFLOW : MLRDD_BOUNDARY_PRESSURE, count,
        faces));
    supply_to(solver, name, problem, what);
    free(faces);
}

static void add_soil(mlrdd_solver *solver, const example *problem, const grid *mesh, int side)
{
    int64_t count = 0, *cells = allocate(mesh->cells, sizeof *cells);
    mlrdd_material *material = material_of(&problem->soils[side]);
    for (int64_t cell = 0; cell < mesh->cells; cell++)
        if (side_of(mesh, cell) == side)
            cells[count++] = cell;
    check(mlrdd_solver_set_material_on_cells(solver, count, cells, material));
    mlrdd_material_destroy(material);
    free(cells);
}

static void set_initial_state(mlrdd_solver *solver, const example *problem, const grid *mesh)
{
    const int d = mesh->dimension;
    double *pressure = allocate(mesh->faces, sizeof *pressure);
    double *flux = allocate(mesh->faces, sizeof *flux);
    for (int64_t cell = 0; cell < mesh->cells; cell++)
        pressure[cell] =
            example_at(problem, side_of(mesh, cell), mesh->centers + cell * d, 0).pressure;
    check(mlrdd_solver_set_field(solver, MLRDD_FIELD_PRESSURE, mesh->cells, pressure));
    for (int64_t face = 0; face < mesh->faces; face++) {
        const exact at = example_at(problem, side_of(mesh, mesh->face_cells[2 * face]),
                                    mesh->face_centers + face * d, 0);
        pressure[face] = at.pressure;
        for (int axis = 0; axis < d; axis++)
            flux[face] += mesh->areas[face] * at.flux[axis] * mesh->normals[face * d + axis];
    }
    check(mlrdd_solver_set_field(solver, MLRDD_FIELD_FACE_PRESSURE, mesh->faces, pressure));
    check(mlrdd_solver_set_field(solver, MLRDD_FIELD_FACE_FLUX, mesh->faces, flux));
    free(pressure);
    free(flux);
}

method example_method(const example *problem, scheme which, style manner, const char *stopping)
{
    return (method){.scheme = which,
                    .style = manner,
                    .stopping = stopping,
                    .stabilization = problem->stabilization,
                    .robin = problem->robin};
}

mlrdd_solver *example_solver(const example *problem, const grid *mesh, const method *how)
{
    mlrdd_solver *solver;
    check(mlrdd_solver_create(mesh->mesh, NULL, &solver));
    add_soil(solver, problem, mesh, 0);
    add_soil(solver, problem, mesh, 1);
    check(mlrdd_solver_set_option(solver, "subdomains", "materials"));
    check(mlrdd_solver_set_option(solver, "gravity", problem->gravity ? "1" : "0"));
    method_apply(how, solver);
    add_boundary(solver, problem, mesh, PRESSURE);
    if (problem->flux_at_top_and_bottom)
        add_boundary(solver, problem, mesh, INFLOW);
    check(mlrdd_solver_add_source(solver, "source", MLRDD_SOURCE_VOLUMETRIC, NULL));
    if (problem->source_at_midpoints)
        supply_at_midpoints(solver, problem, mesh);
    else
        supply_to(solver, "source", problem, SOURCE);
    set_initial_state(solver, problem, mesh);
    return solver;
}

void set_uniform_iterate(mlrdd_solver *solver, const grid *mesh, double pressure, double flux)
{
    double *through = allocate(mesh->faces, sizeof *through);
    for (int64_t i = 0; i < mesh->faces * mesh->dimension; i++)
        through[i / mesh->dimension] += flux * mesh->areas[i / mesh->dimension] * mesh->normals[i];
    check(mlrdd_solver_fill(solver, MLRDD_FIELD_PRESSURE, pressure));
    check(mlrdd_solver_fill(solver, MLRDD_FIELD_FACE_PRESSURE, pressure));
    check(mlrdd_solver_set_field(solver, MLRDD_FIELD_FACE_FLUX, mesh->faces, through));
    free(through);
}

cost example_run(const example *problem, const grid *mesh, const method *how, double step,
                 int steps)
{
    mlrdd_solver *solver = example_solver(problem, mesh, how);
    const cost result = run_steps(solver, step, steps);
    mlrdd_solver_destroy(solver);
    return result;
}

#include "errors.h"

#include <math.h>
#include <stdlib.h>

const char *const error_names[ERRORS] = {"p", "q", "div q", "q·n", "g"};
const reference references[4] = {{&example_1, 16, 2.506e-2, 6.704e-3, 3, 6.6, 12.7, 8.3},
                                 {&example_1, 32, 1.256e-2, 3.409e-3, 3, 6.6, 16.0, 10.1},
                                 {&example_2, 16, 2.583e-2, 2.579e-2, 4, 7.1, 16.4, 8.8},
                                 {&example_2, 32, 1.294e-2, 1.310e-2, 4, 7.1, 31.4, 9.8}};

typedef struct tally {
    const example *problem;
    const grid *mesh;
    double time;
    double error[ERRORS], size[ERRORS]; /* squared */
} tally;

static void add(tally *sums, int what, double weight, double computed, double wanted)
{
    sums->error[what] += weight * (computed - wanted) * (computed - wanted);
    sums->size[what] += weight * wanted * wanted;
}

/* Point `index` of a rule with one point, of equal weight, for each of a simplex's vertices. */
static void quadrature_point(const grid *mesh, const int64_t *vertices, int count, int index,
                             double *x)
{
    const double own[] = {[2] = 0.5 + sqrt(3) / 6, [3] = 0, [4] = 0.25 + 0.15 * sqrt(5)};
    for (int axis = 0; axis < mesh->dimension; axis++) {
        x[axis] = 0;
        for (int i = 0; i < count; i++)
            x[axis] += (i == index ? own[count] : (1 - own[count]) / (count - 1)) *
                       mesh->vertices[vertices[i] * mesh->dimension + axis];
    }
}

static void add_cell(tally *sums, int64_t cell, double pressure, const double *outflow)
{
    const grid *mesh = sums->mesh;
    const int d = mesh->dimension;
    const double volume = mesh->volumes[cell], weight = volume / (d + 1);
    for (int point = 0; point <= d; point++) {
        double x[3], flux[3] = {0}, divergence = 0;
        quadrature_point(mesh, mesh->cell_vertices + cell * (d + 1), d + 1, point, x);
        const exact wanted = example_at(sums->problem, side_of(mesh, cell), x, sums->time);
        for (int side = 0; side <= d; side++) {
            divergence += outflow[side] / volume;
            for (int axis = 0; axis < d; axis++)
                flux[axis] +=
                    outflow[side] * (x[axis] - grid_corner(mesh, cell, side)[axis]) / (d * volume);
        }
        add(sums, ERROR_P, weight, pressure, wanted.pressure);
        add(sums, ERROR_DIV_Q, weight, divergence, wanted.divergence);
        for (int axis = 0; axis < d; axis++)
            add(sums, ERROR_Q, weight, flux[axis], wanted.flux[axis]);
    }
}

static void add_interface(tally *sums, mlrdd_solver *solver)
{
    const grid *mesh = sums->mesh;
    const int d = mesh->dimension;
    int64_t count;
    check(mlrdd_solver_get_counter(solver, MLRDD_COUNTER_INTERFACE_FACES, &count));
    int64_t *faces = allocate(count, sizeof *faces);
    check(mlrdd_solver_get_interface_faces(solver, count, faces));
    double *flux = field_of(solver, MLRDD_FIELD_INTERFACE_FLUX);
    double *robin = field_of(solver, MLRDD_FIELD_INTERFACE_ROBIN);
    double *data = field_of(solver, MLRDD_FIELD_INTERFACE_DATA);
    for (int64_t i = 0; i < 2 * count; i++) {
        const int64_t face = faces[i / 2];
        const int side = side_of(mesh, mesh->face_cells[2 * face + i % 2]);
        for (int point = 0; point < d; point++) {
            double x[3];
            quadrature_point(mesh, mesh->face_vertices + face * d, d, point, x);
            const exact wanted = example_at(sums->problem, side, x, sums->time);
            const double outward = side == 0 ? wanted.flux[0] : -wanted.flux[0];
            add(sums, ERROR_NORMAL_FLUX, mesh->areas[face] / d, flux[i], outward);
            add(sums, ERROR_G, mesh->areas[face] / d, data[i],
                wanted.pressure - robin[i] * outward);
        }
    }
    free(faces);
    free(flux);
    free(robin);
    free(data);
}

errors errors_of(mlrdd_solver *solver, const example *problem, const grid *mesh)
{
    tally sums = {.problem = problem, .mesh = mesh, .time = scalar_of(solver, MLRDD_SCALAR_TIME)};
    double *pressure = field_of(solver, MLRDD_FIELD_PRESSURE);
    double *outflow = field_of(solver, MLRDD_FIELD_CELL_FLUX);
    errors result;
    for (int64_t cell = 0; cell < mesh->cells; cell++)
        add_cell(&sums, cell, pressure[cell], outflow + cell * (mesh->dimension + 1));
    add_interface(&sums, solver);
    for (int what = 0; what < ERRORS; what++) {
        result.absolute[what] = sqrt(sums.error[what]);
        result.relative[what] = sqrt(sums.error[what] / sums.size[what]);
    }
    free(pressure);
    free(outflow);
    return result;
}

/* One step from the exact state, so long that storage drops out, with the clock ending at 0. */
static void start_from_projection(mlrdd_solver *solver, const example *problem, const grid *mesh)
{
    static const mlrdd_field fields[] = {MLRDD_FIELD_PRESSURE, MLRDD_FIELD_FACE_PRESSURE,
                                         MLRDD_FIELD_FACE_FLUX};
    const double forever = 1e9;
    const method how = {
        .scheme = PICARD, .style = PUBLISHED, .stopping = "change", .tolerance = 1e-10};
    mlrdd_solver *steady = example_solver(problem, mesh, &how);
    check(mlrdd_solver_set_time(steady, -forever));
    check(mlrdd_solver_step(steady, forever));
    for (int i = 0; i < LENGTH(fields); i++) {
        double *values = field_of(steady, fields[i]);
        check(
            mlrdd_solver_set_field(solver, fields[i], i == 0 ? mesh->cells : mesh->faces, values));
        free(values);
    }
    mlrdd_solver_destroy(steady);
}

static double pressure_distance(mlrdd_solver *one, mlrdd_solver *other, const grid *mesh)
{
    double *a = field_of(one, MLRDD_FIELD_PRESSURE), *b = field_of(other, MLRDD_FIELD_PRESSURE);
    double squares = 0;
    for (int64_t cell = 0; cell < mesh->cells; cell++)
        squares += mesh->volumes[cell] * (a[cell] - b[cell]) * (a[cell] - b[cell]);
    free(a);
    free(b);
    return sqrt(squares);
}

static double run_to_the_end(mlrdd_solver *solver, double step, int steps)
{
    const cost spent = run_steps(solver, step, steps);
    if (spent.steps < steps)
        stop("%s", mlrdd_last_error());
    return spent.iterations;
}

outcome solve_on(grid mesh, const example *problem, const method *how, start from, double step,
                 int steps)
{
    mlrdd_solver *solver = example_solver(problem, &mesh, how);
    if (from == FROM_PROJECTION)
        start_from_projection(solver, problem, &mesh);
    const double iterations = run_to_the_end(solver, step, steps);
    const outcome result = {errors_of(solver, problem, &mesh), iterations, mesh.h};
    mlrdd_solver_destroy(solver);
    grid_destroy(&mesh);
    return result;
}

outcome solve_reference(const reference *row, scheme which, style manner, bool its_source)
{
    example problem = *row->problem;
    problem.source_at_midpoints = its_source;
    const method how = example_method(&problem, which, manner, "change");
    return solve_on(grid_box(2, row->divisions), &problem, &how, FROM_CENTERS, 0.01, 10);
}

double order_between(const outcome *coarse, const outcome *fine, int what)
{
    return log(coarse->error.absolute[what] / fine->error.absolute[what]) /
           log(coarse->h / fine->h);
}

double halving_change(const example *problem, const grid *mesh, const method *how, int steps)
{
    mlrdd_solver *solvers[2];
    for (int i = 0; i < 2; i++) {
        solvers[i] = example_solver(problem, mesh, how);
        run_to_the_end(solvers[i], 1.0 / (steps << i), steps << i);
    }
    const double distance = pressure_distance(solvers[0], solvers[1], mesh);
    mlrdd_solver_destroy(solvers[0]);
    mlrdd_solver_destroy(solvers[1]);
    return distance;
}

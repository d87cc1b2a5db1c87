/* Probes: the pressure at a point, and the water table on its vertical. */
#include "solver/solver.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A point may lie outside a cell by this share of the cell's height. */
static const double least_slack = 1e-9;

/* A point, by its barycentric coordinates in a cell. */
typedef struct mlr_sample {
    int64_t cell;
    double shares[MLR_MAX_SIDES];
} mlr_sample;

/* The part of the vertical that lies in one cell. */
typedef struct mlr_span {
    double low, high; /* elevations */
    double slack;     /* likewise a length */
    int entry;        /* the side that it comes in by */
    mlr_sample ends[2];
} mlr_span;

/* The probe's point as one cell sees it. */
typedef struct view {
    mlr_sample sample;
    double slopes[MLR_MAX_SIDES]; /* of the shares, going up */
    double slacks[MLR_MAX_SIDES];
} view;

static view view_from(const mlrdd_mesh *mesh, int64_t cell, const double *point, const double *up)
{
    mlr_cell_shape shape;
    mlr_mesh_cell_shape(mesh, cell, &shape);
    double offset[MLR_MAX_DIMENSION];
    for (int axis = 0; axis < MLR_MAX_DIMENSION; axis++)
        offset[axis] = point[axis] - shape.center[axis];
    const double noise = MLR_COORDINATE_NOISE * sqrt(mlr_dot3(shape.center, shape.center));
    const double scale = 1 / (mesh->dimension * shape.measure);
    view seen = {.sample.cell = cell};
    for (int side = 0; side <= mesh->dimension; side++) {
        const double *normal = shape.normals[side];
        seen.sample.shares[side] = 1.0 / (mesh->dimension + 1) - scale * mlr_dot3(normal, offset);
        seen.slopes[side] = -scale * mlr_dot3(normal, up);
        seen.slacks[side] = least_slack + noise * scale * sqrt(mlr_dot3(normal, normal));
    }
    return seen;
}

static bool holds_point(const view *seen, int sides)
{
    for (int side = 0; side < sides; side++)
        if (!(seen->sample.shares[side] >= -seen->slacks[side]))
            return false;
    return true;
}

/* Whether the vertical runs through the cell or along it. `elevation` is the point's. */
static bool find_span(const view *seen, int sides, double elevation, mlr_span *span)
{
    double steepest = 0, slack = 0, rises[2] = {-HUGE_VAL, HUGE_VAL};
    for (int side = 0; side < sides; side++) {
        steepest = fmax(steepest, fabs(seen->slopes[side]));
        slack = fmax(slack, seen->slacks[side]);
    }
    *span = (mlr_span){.slack = slack / steepest, .ends = {seen->sample, seen->sample}};
    for (int side = 0; side < sides; side++) {
        const double share = seen->sample.shares[side], slope = seen->slopes[side];
        if (fabs(slope) <= slack * steepest) {
            if (share < -slack)
                return false;
        } else if (slope < 0) {
            rises[1] = fmin(rises[1], -share / slope);
        } else if (-share / slope > rises[0]) {
            rises[0] = -share / slope;
            span->entry = side;
        }
    }
    span->low = elevation + rises[0];
    span->high = elevation + rises[1];
    for (int end = 0; end < 2; end++)
        for (int side = 0; side < sides; side++)
            span->ends[end].shares[side] += rises[end] * seen->slopes[side];
    return rises[1] - rises[0] > span->slack;
}

/* Counts the holders and spans, and stores them if there is room by now. */
static void search(const mlrdd_mesh *mesh, mlr_observer *probe, const double *point)
{
    const int sides = mesh->dimension + 1;
    probe->holder_count = probe->span_count = 0;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        const view seen = view_from(mesh, cell, point, probe->up);
        mlr_span span;
        const bool held = holds_point(&seen, sides);
        const bool crossed = find_span(&seen, sides, mlr_dot3(probe->up, point), &span);
        if (held && probe->holders)
            probe->holders[probe->holder_count] = seen.sample;
        if (crossed && probe->spans)
            probe->spans[probe->span_count] = span;
        probe->holder_count += held;
        probe->span_count += crossed;
    }
}

static int compare_spans(const void *a, const void *b)
{
    const mlr_span *first = a, *second = b;
    if (first->low != second->low)
        return first->low < second->low ? -1 : 1;
    return mlr_compare_indices(&first->ends[0].cell, &second->ends[0].cell);
}

static mlrdd_status locate(const mlrdd_solver *solver, mlr_observer *probe, const void *point)
{
    const mlrdd_mesh *mesh = solver->problem.mesh;
    search(mesh, probe, point);
    if (probe->holder_count == 0)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "the point %s lies outside the mesh",
                        mlr_point_place(mesh->dimension, point).text);
    probe->holders = MLR_ARRAY(&probe->arena, mlr_sample, probe->holder_count);
    probe->spans = MLR_ARRAY(&probe->arena, mlr_span, probe->span_count);
    MLR_TRY(mlr_arena_status(&probe->arena));
    search(mesh, probe, point);
    qsort(probe->spans, (size_t)probe->span_count, sizeof *probe->spans, compare_spans);
    return MLRDD_OK;
}

mlrdd_status mlrdd_solver_add_probe(mlrdd_solver *solver, const char *name, int64_t dimension,
                                    const double *point)
{
    MLR_REQUIRE(solver);
    MLR_REQUIRE(point);
    const int wanted = solver->problem.mesh->dimension;
    if (dimension != wanted)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "in %dD a point has %d coordinate%s, not %" PRId64,
                        wanted, wanted, wanted == 1 ? "" : "s", dimension);
    double padded[MLR_MAX_DIMENSION] = {0};
    memcpy(padded, point, (size_t)wanted * sizeof *point);
    return mlr_observer_add(solver, MLRDD_OBSERVER_PROBE, name, locate, padded);
}

static double side_pressure(const mlrdd_mesh *mesh, const mlr_state *state, int64_t cell, int side)
{
    const int64_t face = mesh->cell_faces[cell * (mesh->dimension + 1) + side];
    return state->face_pressure[mesh->face_cells[2 * face] != cell][face];
}

/* 1 - d x share is 1 on the side's own face, and 0 at the centres of the others. */
static double pressure_at(const mlrdd_mesh *mesh, const mlr_state *state, const mlr_sample *sample)
{
    const double first = side_pressure(mesh, state, sample->cell, 0);
    double sum = first;
    for (int side = 1; side <= mesh->dimension; side++)
        sum += (side_pressure(mesh, state, sample->cell, side) - first) *
               (1 - mesh->dimension * sample->shares[side]);
    return sum;
}

/* At a sharp front the linear function overshoots in a cell's corners, so a saturated zone can
 * begin only in a cell with a saturated face. */
static bool may_begin_zone(const mlrdd_mesh *mesh, const mlr_state *state, int64_t cell)
{
    for (int side = 0; side <= mesh->dimension; side++)
        if (side_pressure(mesh, state, cell, side) >= 0)
            return true;
    return false;
}

static double water_table(const mlrdd_mesh *mesh, const mlr_state *state, const mlr_observer *probe)
{
    double top = (double)NAN;
    for (const mlr_span *span = probe->spans; span < probe->spans + probe->span_count; span++) {
        const int64_t cell = span->ends[0].cell;
        const bool in_zone = !isnan(top);
        /* Along a face, two cells give the same stretch. */
        if (in_zone ? span->high <= top + span->slack : !may_begin_zone(mesh, state, cell))
            continue;
        const double below = pressure_at(mesh, state, &span->ends[0]);
        const double above = pressure_at(mesh, state, &span->ends[1]);
        if (in_zone && span->low > top + span->slack)
            return top;
        if (above >= -span->slack)
            top = span->high;
        else if (below > 0)
            return span->low + (span->high - span->low) * below / (below - above);
        else if (in_zone)
            return top;
        else if (below >= -span->slack || side_pressure(mesh, state, cell, span->entry) == 0)
            return span->low;
    }
    return top;
}

mlrdd_status mlrdd_solver_get_probe(mlrdd_solver *solver, const char *name, mlrdd_reading reading,
                                    double *value)
{
    const mlr_observer *probe;
    mlr_state *state;
    MLR_REQUIRE(value);
    MLR_TRY(mlr_observer_find(solver, MLRDD_OBSERVER_PROBE, name, &probe));
    MLR_TRY(mlr_public_status(mlr_solver_current_state(solver, false, &state)));
    const mlrdd_mesh *mesh = solver->problem.mesh;
    const int64_t cell = probe->holders[0].cell;
    double pressure = 0;
    for (int64_t i = 0; i < probe->holder_count; i++)
        pressure += pressure_at(mesh, state, &probe->holders[i]);
    pressure /= (double)probe->holder_count;
    switch (reading) {
    case MLRDD_READING_PRESSURE:
        *value = pressure;
        return MLRDD_OK;
    case MLRDD_READING_WATER_CONTENT:
        MLR_TRY(mlr_problem_check_materials(&solver->problem));
        return mlrdd_material_evaluate(mlr_problem_material(&solver->problem, cell),
                                       MLRDD_PROPERTY_WATER_CONTENT, 1, &cell, &pressure, value);
    case MLRDD_READING_WATER_TABLE:
        *value = water_table(mesh, state, probe);
        return MLRDD_OK;
    default:
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "unknown reading %d", (int)reading);
    }
}

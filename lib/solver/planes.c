/* Planes and zones: the water that crosses a surface, and the budget within a closed one. */
#include "solver/solver.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Heights and slopes below this share of a cell's are rounding. */
static const double flatness = 1e-9;

/* A piece of surface, whose flow is a weighted sum of face fluxes. */
typedef struct gate {
    int count;
    int64_t faces[MLR_MAX_SIDES];
    double weights[MLR_MAX_SIDES];
} gate;

/* One term of such a sum, as an observer keeps it. */
typedef struct mlr_gate_term {
    int32_t face;
    bool is_last;
    double weight;
} mlr_gate_term;

typedef struct members {
    int64_t count;
    const int64_t *indices; /* NULL for the first `count` */
} members;

/* Counts a gate, and stores it if there is room by now. */
static void put_gate(mlr_observer *observer, gate piece)
{
    for (int i = 0; observer->terms && i < piece.count; i++)
        observer->terms[observer->term_count + i] =
            (mlr_gate_term){(int32_t)piece.faces[i], i + 1 == piece.count, piece.weights[i]};
    observer->term_count += piece.count;
}

static mlrdd_status make_room(mlr_observer *observer)
{
    observer->terms = MLR_ARRAY(&observer->arena, mlr_gate_term, observer->term_count);
    observer->term_count = 0;
    return mlr_arena_status(&observer->arena);
}

/* A simplex, with each corner's height above a plane and the length that it sweeps. */
typedef struct simplex {
    int count;
    double heights[MLR_MAX_SIDES], sweeps[MLR_MAX_SIDES];
} simplex;

static double total_sweep(const simplex *whole)
{
    double sum = 0;
    for (int i = 0; i < whole->count; i++)
        sum += whole->sweeps[i];
    return sum;
}

/* The part of the total sweep that lies below height 0, by splitting edges that cross. */
static double sweep_below(const simplex *whole)
{
    int low = 0, high = 0;
    for (int i = 1; i < whole->count; i++) {
        low = whole->heights[i] < whole->heights[low] ? i : low;
        high = whole->heights[i] > whole->heights[high] ? i : high;
    }
    const double lowest = whole->heights[low], highest = whole->heights[high];
    if (lowest >= 0 || highest <= 0)
        return lowest < 0 ? total_sweep(whole) : 0;
    const double cut = lowest / (lowest - highest);
    simplex lower = *whole, upper = *whole;
    lower.heights[high] = upper.heights[low] = 0;
    lower.sweeps[high] = upper.sweeps[low] =
        whole->sweeps[low] + cut * (whole->sweeps[high] - whole->sweeps[low]);
    return cut * sweep_below(&lower) + (1 - cut) * sweep_below(&upper);
}

/* Of the cell's volume, or of the area of the face opposite the corner `omitted`. */
static double share_below(const mlrdd_mesh *mesh, int64_t cell, const double *heights, int omitted)
{
    const int sides = mesh->dimension + 1;
    simplex part = {0};
    for (int corner = 0; corner < sides; corner++) {
        if (corner == omitted)
            continue;
        const int64_t vertex = mesh->cell_vertices[cell * sides + corner];
        part.heights[part.count] = heights[corner];
        part.sweeps[part.count++] = mesh->axisymmetric ? mesh->coordinates[2 * vertex] : 1;
    }
    const double total = total_sweep(&part);
    return total > 0 ? sweep_below(&part) / total : 0;
}

/* The flux has one normal component on each face and one divergence. So what comes down through
 * the cut is what leaves through the faces below it, less the divergence there. */
static gate cut_cell(const mlrdd_mesh *mesh, int64_t cell, const double *heights)
{
    const int sides = mesh->dimension + 1;
    const double volume_share = share_below(mesh, cell, heights, -1);
    gate cut = {.count = sides};
    for (int side = 0; side < sides; side++) {
        const int64_t face = mesh->cell_faces[cell * sides + side];
        const double weight = share_below(mesh, cell, heights, side) - volume_share;
        cut.faces[side] = face;
        cut.weights[side] = mesh->face_cells[2 * face] == cell ? weight : -weight;
    }
    return cut;
}

/* Its weight is 1 if leaving the face's first cell is going down. */
static gate face_gate(const mlrdd_mesh *mesh, int64_t face, const double *up)
{
    const int64_t cell = mesh->face_cells[2 * face];
    mlr_cell_shape shape;
    mlr_mesh_cell_shape(mesh, cell, &shape);
    const double *normal = shape.normals[mlr_mesh_side(mesh, cell, face)];
    const double least = flatness * sqrt(mlr_dot3(normal, normal));
    double along = -mlr_dot3(normal, up);
    for (int axis = 0; axis < mesh->dimension && fabs(along) <= least; axis++)
        along = normal[axis];
    return (gate){1, {face}, {along > 0 ? 1 : -1}};
}

/* Of the two members of a team that have a face, the lower counts it. */
static bool is_counted_beyond(const mlr_team *team, int64_t face)
{
    const int64_t shared = mlr_team_shared_index(team, face);
    return shared >= 0 && mlr_team_neighbors(team)[shared] < mlr_team_rank(team);
}

/* `heights` are by vertex, above the plane. */
static void find_level_gates(const mlr_problem *problem, mlr_observer *plane, const double *heights)
{
    const mlrdd_mesh *mesh = problem->mesh;
    const int sides = mesh->dimension + 1;
    for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
        double corners[MLR_MAX_SIDES] = {0};
        int below = 0, above = 0, off = 0;
        for (int side = 0; side < sides; side++) {
            corners[side] = heights[mesh->cell_vertices[cell * sides + side]];
            below += corners[side] < 0;
            above += corners[side] > 0;
            off = corners[side] != 0 ? side : off;
        }
        const int64_t face = mesh->cell_faces[cell * sides + off];
        if (below > 0 && above > 0)
            put_gate(plane, cut_cell(mesh, cell, corners));
        else if (below + above == 1 && mesh->face_cells[2 * face] == cell &&
                 !is_counted_beyond(problem->team, face))
            put_gate(plane, face_gate(mesh, face, plane->up));
    }
}

static mlrdd_status cut_mesh(const mlr_problem *problem, mlr_observer *plane, double elevation,
                             double *heights)
{
    const mlrdd_mesh *mesh = problem->mesh;
    double lowest = HUGE_VAL, highest = -HUGE_VAL;
    for (int64_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        for (int axis = 0; axis < mesh->dimension; axis++)
            heights[vertex] += plane->up[axis] * mesh->coordinates[vertex * mesh->dimension + axis];
        lowest = fmin(lowest, heights[vertex]);
        highest = fmax(highest, heights[vertex]);
    }
    double reach[2] = {-lowest, highest};
    mlr_team_largest(problem->team, 2, reach);
    lowest = -reach[0];
    highest = reach[1];
    const double noise = flatness * (highest - lowest) + MLR_COORDINATE_NOISE * fabs(highest);
    for (int64_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        const double height = heights[vertex] - elevation;
        heights[vertex] = fabs(height) <= noise ? 0 : height;
    }
    find_level_gates(problem, plane, heights);
    if (!mlr_team_any(problem->team, plane->term_count > 0))
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT,
                        "the elevation %g does not cut the mesh, which reaches from %g to %g",
                        elevation, lowest, highest);
    MLR_TRY(make_room(plane));
    find_level_gates(problem, plane, heights);
    return MLRDD_OK;
}

static mlrdd_status locate_level(const mlrdd_solver *solver, mlr_observer *plane, const void *place)
{
    const mlrdd_mesh *mesh = solver->problem.mesh;
    double *heights = mlr_allocate(mesh->vertex_count, sizeof *heights);
    mlrdd_status status =
        mlr_team_agree(solver->problem.team, heights ? MLRDD_OK : MLRDD_ERROR_MEMORY);
    if (status == MLRDD_OK)
        status = cut_mesh(&solver->problem, plane, *(const double *)place, heights);
    free(heights);
    return status;
}

mlrdd_status mlrdd_solver_add_plane(mlrdd_solver *solver, const char *name, double elevation)
{
    MLR_REQUIRE(solver);
    MLR_ENTER(solver,
              isfinite(elevation)
                  ? MLRDD_OK
                  : MLR_FAIL(MLRDD_ERROR_ARGUMENT, "the elevation cannot be %g", elevation),
              NULL, elevation);
    return mlr_observer_add(solver, MLRDD_OBSERVER_PLANE, name, locate_level, &elevation);
}

/* Keeps a rising copy of the list in the observer's arena. */
static mlrdd_status copy_members(const mlr_team *team, mlr_observer *observer, const members *list,
                                 const char *what, int64_t limit, int64_t **copy)
{
    if (!mlr_team_any(team, list->count > 0) || list->count < 0 || list->count > limit)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "it takes 1 to %" PRId64 " %ss, not %" PRId64, limit,
                        what, list->count);
    int64_t *sorted = *copy = MLR_ARRAY(&observer->arena, int64_t, list->count);
    if (!sorted)
        return MLRDD_ERROR_MEMORY;
    for (int64_t i = 0; i < list->count; i++) {
        sorted[i] = list->indices ? list->indices[i] : i;
        if (sorted[i] < 0 || sorted[i] >= limit)
            return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "the mesh has no %s %" PRId64, what, sorted[i]);
    }
    if (mlr_sort_distinct(list->count, sorted) < list->count)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "a %s is listed twice", what);
    return MLRDD_OK;
}

/* Marks the listed faces or cells, and finds which of the shared faces have a mark beyond. */
static mlrdd_status mark(const mlr_problem *problem, mlr_arena *arena, int64_t count,
                         const int64_t *list, bool of_cells, bool **marks, double **beyond)
{
    const mlrdd_mesh *mesh = problem->mesh;
    *marks = MLR_ARRAY(arena, bool, of_cells ? mesh->cell_count : mesh->face_count);
    for (int64_t i = 0; *marks && i < count; i++)
        (*marks)[list[i]] = true;
    const mlrdd_status status = mlr_problem_marks_beyond(problem, arena, *marks, of_cells, beyond);
    return *marks ? status : MLRDD_ERROR_MEMORY;
}

static bool is_marked_beyond(const mlr_team *team, const double *beyond, int64_t face)
{
    const int64_t shared = mlr_team_shared_index(team, face);
    return shared >= 0 && beyond[shared] > 0;
}

static mlrdd_status locate_faces(const mlrdd_solver *solver, mlr_observer *plane, const void *place)
{
    const mlrdd_mesh *mesh = solver->problem.mesh;
    const mlr_team *team = solver->problem.team;
    const members *list = place;
    mlr_arena arena = {0};
    int64_t *faces;
    bool *listed;
    double *beyond;
    MLR_TRY(
        mlr_team_agree(team, copy_members(team, plane, list, "face", mesh->face_count, &faces)));
    mlrdd_status status =
        mark(&solver->problem, &arena, list->count, faces, false, &listed, &beyond);
    plane->term_count = list->count;
    if (status == MLRDD_OK)
        status = make_room(plane);
    for (int64_t i = 0; status == MLRDD_OK && i < list->count; i++)
        if (!(is_counted_beyond(team, faces[i]) && is_marked_beyond(team, beyond, faces[i])))
            put_gate(plane, face_gate(mesh, faces[i], plane->up));
    mlr_arena_free(&arena);
    return status;
}

mlrdd_status mlrdd_solver_add_plane_on_faces(mlrdd_solver *solver, const char *name, int64_t count,
                                             const int64_t *faces)
{
    if (count != 0)
        MLR_REQUIRE(faces);
    return mlr_observer_add(solver, MLRDD_OBSERVER_PLANE, name, locate_faces,
                            &(members){count, faces});
}

static void find_zone_gates(const mlr_problem *problem, mlr_observer *zone, const bool *inside,
                            const double *beyond)
{
    const mlrdd_mesh *mesh = problem->mesh;
    for (int64_t face = 0; face < mesh->face_count; face++) {
        const int32_t *pair = mesh->face_cells + 2 * face;
        const bool second_inside = pair[1] >= 0 && inside[pair[1]];
        if (inside[pair[0]] != second_inside && !is_marked_beyond(problem->team, beyond, face))
            put_gate(zone, (gate){1, {face}, {second_inside ? 1 : -1}});
    }
}

double mlr_zone_change_since_start(const mlrdd_solver *solver, const mlr_observer *zone)
{
    const mlr_books *books = &solver->books;
    double sum = 0;
    for (const int64_t *cell = zone->cells; cell < zone->cells + zone->cell_count; cell++)
        sum += books->volume[*cell] * (books->booked_water[*cell] - books->initial_water[*cell]);
    mlr_team_sum(solver->problem.team, 1, &sum);
    return sum;
}

static mlrdd_status locate_zone(const mlrdd_solver *solver, mlr_observer *zone, const void *place)
{
    const mlrdd_mesh *mesh = solver->problem.mesh;
    const members *list = place;
    const mlr_team *team = solver->problem.team;
    mlr_arena arena = {0};
    bool *inside;
    double *beyond;
    MLR_TRY(mlr_team_agree(team,
                           copy_members(team, zone, list, "cell", mesh->cell_count, &zone->cells)));
    zone->cell_count = list->count;
    zone->earlier_change = mlr_zone_change_since_start(solver, zone);
    mlrdd_status status =
        mark(&solver->problem, &arena, list->count, zone->cells, true, &inside, &beyond);
    if (status == MLRDD_OK) {
        find_zone_gates(&solver->problem, zone, inside, beyond);
        status = make_room(zone);
    }
    if (status == MLRDD_OK)
        find_zone_gates(&solver->problem, zone, inside, beyond);
    mlr_arena_free(&arena);
    return status;
}

mlrdd_status mlrdd_solver_add_zone(mlrdd_solver *solver, const char *name, const char *region)
{
    MLR_REQUIRE(solver);
    members list = {solver->problem.mesh->cell_count, NULL};
    if (region) {
        const mlr_group *group;
        MLR_ENTER(solver,
                  mlr_mesh_find_group(solver->problem.mesh, MLRDD_GROUP_REGION, region, &group),
                  region, 0);
        list = (members){group->count, group->members};
    }
    return mlr_observer_add(solver, MLRDD_OBSERVER_ZONE, name, locate_zone, &list);
}

mlrdd_status mlrdd_solver_add_zone_on_cells(mlrdd_solver *solver, const char *name, int64_t count,
                                            const int64_t *cells)
{
    if (count != 0)
        MLR_REQUIRE(cells);
    return mlr_observer_add(solver, MLRDD_OBSERVER_ZONE, name, locate_zone,
                            &(members){count, cells});
}

/* An observer's rates in one step. */
enum { CROSSING_IN, CROSSING_OUT, SOURCING_IN, SOURCING_OUT, RATES, OBSERVERS_IN_ONE_SUM = 128 };

static void count_rates(const mlrdd_solver *solver, const mlr_observer *observer, double *rates)
{
    memset(rates, 0, RATES * sizeof *rates);
    double flow = 0;
    for (int64_t i = 0; i < observer->term_count; i++) {
        const mlr_gate_term *term = &observer->terms[i];
        flow += term->weight * solver->accepted.face_flux[term->face];
        if (term->is_last) {
            rates[flow > 0 ? CROSSING_IN : CROSSING_OUT] += fabs(flow);
            flow = 0;
        }
    }
    double in = 0, out = 0;
    for (int64_t i = 0; i < observer->cell_count; i++) {
        const double rate = solver->books.source_rate[observer->cells[i]];
        *(rate > 0 ? &in : &out) += fabs(rate);
    }
    rates[SOURCING_IN] = in;
    rates[SOURCING_OUT] = out;
}

static void book(mlr_volumes *volumes, double in, double out, double step)
{
    volumes->in += step * in;
    volumes->out += step * out;
    volumes->rate = in - out;
}

void mlr_observers_add_step(mlrdd_solver *solver)
{
    double sums[OBSERVERS_IN_ONE_SUM * RATES];
    for (mlr_observer *next = solver->observers; next;) {
        mlr_observer *observer = next;
        int count = 0;
        for (; next && count < MLR_LENGTH(sums); next = next->next, count += RATES)
            count_rates(solver, next, sums + count);
        mlr_team_sum(solver->problem.team, count, sums);
        for (const double *rates = sums; observer != next;
             observer = observer->next, rates += RATES) {
            book(&observer->crossed, rates[CROSSING_IN], rates[CROSSING_OUT], solver->step);
            book(&observer->sourced, rates[SOURCING_IN], rates[SOURCING_OUT], solver->step);
        }
    }
}

mlrdd_status mlrdd_solver_get_plane(const mlrdd_solver *solver, const char *name, mlrdd_budget term,
                                    double *value)
{
    const mlr_observer *plane;
    MLR_REQUIRE(value);
    MLR_TRY(mlr_observer_find(solver, MLRDD_OBSERVER_PLANE, name, &plane));
    const double terms[] = {[MLRDD_BUDGET_NET] = plane->crossed.in - plane->crossed.out,
                            [MLRDD_BUDGET_IN] = plane->crossed.in,
                            [MLRDD_BUDGET_OUT] = plane->crossed.out,
                            [MLRDD_BUDGET_RATE] = plane->crossed.rate};
    if ((int)term < 0 || (int)term >= MLR_LENGTH(terms))
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "a plane has no budget term %d", (int)term);
    *value = terms[term];
    return MLRDD_OK;
}

mlrdd_status mlrdd_solver_get_zone(mlrdd_solver *solver, const char *name, mlrdd_zone_term term,
                                   double *value)
{
    const mlr_observer *zone;
    mlr_state *state;
    MLR_REQUIRE(value);
    MLR_REQUIRE(solver);
    MLR_ENTER(solver, mlr_observer_find(solver, MLRDD_OBSERVER_ZONE, name, &zone), name, term);
    MLR_TRY(mlr_public_status(mlr_solver_current_state(solver, true, &state)));
    const mlr_books *books = &solver->books;
    double water = 0;
    for (const int64_t *cell = zone->cells; cell < zone->cells + zone->cell_count; cell++)
        water += books->volume[*cell] * (state->water[*cell] + books->residual_water[*cell]);
    mlr_team_sum(solver->problem.team, 1, &water);
    const double change = mlr_zone_change_since_start(solver, zone) - zone->earlier_change;
    const double terms[] = {[MLRDD_ZONE_WATER] = water,
                            [MLRDD_ZONE_CHANGE] = change,
                            [MLRDD_ZONE_BOUNDARY_IN] = zone->crossed.in,
                            [MLRDD_ZONE_BOUNDARY_OUT] = zone->crossed.out,
                            [MLRDD_ZONE_SOURCE_IN] = zone->sourced.in,
                            [MLRDD_ZONE_SOURCE_OUT] = zone->sourced.out};
    if ((int)term < 0 || (int)term >= MLR_LENGTH(terms))
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "a zone has no budget term %d", (int)term);
    *value = terms[term];
    return MLRDD_OK;
}

/* A subdomain's faces on the mesh's boundary. Every type is one outflow that rises with the
 * pressure, upright at a dry limit and at a ceiling. Which part of it holds follows from the
 * iterate alone, as a complementarity condition, so nothing is remembered that could flip back and
 * forth. */
#include "scheme/subdomain.h"

#include <math.h>

typedef struct range {
    double least, greatest;
} range;

static range allowed_outflow(const mlr_block *block, const mlr_boundary_face *outer)
{
    const mlr_face_rule *rule = &outer->rule;
    const double pressure = block->face_pressure[outer->face];
    if (rule->holds_pressure)
        return (range){-HUGE_VAL, HUGE_VAL};
    double outflow = (pressure > 0 ? rule->conductance * pressure : 0) - rule->inflow;
    if (rule->drains)
        outflow += outer->drainage *
                   block->points.mobility[mlr_block_point(block, outer->cell, outer->side)];
    return (range){outflow + (pressure > rule->dry_limit ? rule->withdrawal : 0),
                   rule->has_ceiling && pressure >= rule->pressure
                       ? HUGE_VAL
                       : outflow + (pressure >= rule->dry_limit ? rule->withdrawal : 0)};
}

static double clamp(double value, range bounds)
{
    return value < bounds.least ? bounds.least : value > bounds.greatest ? bounds.greatest : value;
}

double mlr_boundary_outflow(const mlr_block *block, const mlr_boundary_face *outer)
{
    return clamp(block->flux[outer->cell * block->piece->sides + outer->side],
                 allowed_outflow(block, outer));
}

/* Counts the faces, and lists them if there is room. */
static void list_faces(const mlr_problem *problem, mlr_subdomain *subdomain)
{
    const mlr_piece *piece = subdomain->block.piece;
    subdomain->boundary_count = 0;
    for (int32_t i = 0; i < piece->cell_count * piece->sides; i++) {
        const int32_t face = piece->cell_faces[i];
        if (problem->mesh->face_cells[2 * piece->faces[face] + 1] >= 0 ||
            mlr_team_shared_index(problem->team, piece->faces[face]) >= 0)
            continue;
        if (subdomain->boundary)
            subdomain->boundary[subdomain->boundary_count] =
                (mlr_boundary_face){.face = face,
                                    .cell = i / piece->sides,
                                    .side = i % piece->sides,
                                    .drainage = (double)NAN};
        subdomain->boundary_count++;
    }
}

mlrdd_status mlr_boundary_init(const mlr_system *system, mlr_subdomain *subdomain)
{
    list_faces(system->problem, subdomain);
    subdomain->boundary =
        MLR_ARRAY(&subdomain->arena, mlr_boundary_face, subdomain->boundary_count);
    MLR_TRY(mlr_arena_status(&subdomain->arena));
    list_faces(system->problem, subdomain);
    mlr_block *block = &subdomain->block;
    const bool may_add_slopes = block->slopes == MLR_CAPACITY_ONLY && !system->method.plain;
    for (int32_t i = 0; may_add_slopes && i < subdomain->boundary_count; i++)
        if (mlr_problem_face_drains(system->problem,
                                    block->piece->faces[subdomain->boundary[i].face]))
            block->slopes = MLR_BOTH_SLOPES;
    return MLRDD_OK;
}

void mlr_boundary_take_rules(const mlr_system *system, mlr_subdomain *subdomain)
{
    const mlr_piece *piece = subdomain->block.piece;
    for (int32_t i = 0; i < subdomain->boundary_count; i++) {
        mlr_boundary_face *outer = &subdomain->boundary[i];
        outer->rule = mlr_problem_face_rule(system->problem, piece->faces[outer->face]);
        if (outer->rule.drains && isnan(outer->drainage))
            outer->drainage =
                mlr_problem_drainage(system->problem, piece->cells[outer->cell], outer->side);
    }
}

bool mlr_boundary_enforce(mlr_subdomain *subdomain)
{
    bool moved = false;
    for (int32_t i = 0; i < subdomain->boundary_count; i++) {
        const mlr_face_rule *rule = &subdomain->boundary[i].rule;
        double *pressure = &subdomain->block.face_pressure[subdomain->boundary[i].face];
        if (rule->holds_pressure || (rule->has_ceiling && *pressure > rule->pressure)) {
            moved |= *pressure != rule->pressure;
            *pressure = rule->pressure;
        }
    }
    return moved;
}

/* A free face moves no further in one iteration than the next corner of its outflow. */
static range reach_of(const mlr_face_rule *rule, double pressure, bool rising)
{
    range reach = {-HUGE_VAL, rule->has_ceiling ? rule->pressure : HUGE_VAL};
    if (rule->conductance > 0 && pressure < 0)
        reach.greatest = 0;
    if (rule->withdrawal > 0 &&
        (pressure > rule->dry_limit || (pressure == rule->dry_limit && rising)))
        reach.least = rule->dry_limit;
    else if (rule->withdrawal > 0)
        reach.greatest = rule->dry_limit;
    return reach;
}

/* Free drainage may be all that sets the level of the pressures, so in a long step even a scheme
 * that freezes the mobility needs its slope. Under `cell` the mobility is the cell's, so a slope on
 * the face is only an estimate, and is left out where a held face sets the level. */
static void add_drainage_slopes(const mlr_system *system, mlr_subdomain *subdomain, bool any_held)
{
    const mlr_block *block = &subdomain->block;
    const bool on_faces = block->method->nodes_are_faces;
    if (block->slopes != MLR_BOTH_SLOPES || (!on_faces && (any_held || system->method.plain)))
        return;
    for (int32_t i = 0; i < subdomain->boundary_count; i++) {
        const mlr_boundary_face *outer = &subdomain->boundary[i];
        if (!outer->rule.drains)
            continue;
        const int32_t point = mlr_block_point(block, outer->cell, outer->side);
        if (on_faces)
            block->points.feed[point] += outer->drainage;
        subdomain->equations.diagonal[outer->face] +=
            outer->drainage * block->points.mobility_slope[point];
    }
}

/* The row keeps its size, since multigrid may add it to its neighbours'. */
static void isolate(const mlr_subdomain *subdomain, int32_t face)
{
    double *diagonal = &subdomain->equations.diagonal[face];
    mlr_matrix_isolate(&subdomain->faces->matrix, subdomain->rows ? subdomain->rows[face] : face);
    *diagonal = isnormal(*diagonal) ? fabs(*diagonal) : 1;
}

bool mlr_boundary_assemble(const mlr_system *system, mlr_subdomain *subdomain)
{
    mlr_block *block = &subdomain->block;
    bool any_held = false;
    for (int32_t i = 0; i < subdomain->boundary_count; i++) {
        mlr_boundary_face *outer = &subdomain->boundary[i];
        const range allowed = allowed_outflow(block, outer);
        const double pressure = block->face_pressure[outer->face];
        double *rhs = &subdomain->equations.rhs[outer->face];
        outer->held =
            allowed.least < allowed.greatest && *rhs >= allowed.least && *rhs <= allowed.greatest;
        *rhs -= clamp(*rhs, allowed);
        any_held |= outer->held;
        const range reach =
            outer->held ? (range){pressure, pressure} : reach_of(&outer->rule, pressure, *rhs > 0);
        outer->floor = reach.least;
        outer->ceiling = reach.greatest;
        if (outer->held) {
            isolate(subdomain, outer->face);
            continue;
        }
        if (pressure > 0 || (pressure == 0 && *rhs > 0))
            mlr_subdomain_add_conductance(subdomain, outer->face, outer->rule.conductance);
    }
    add_drainage_slopes(system, subdomain, any_held);
    return any_held;
}

void mlr_boundary_limit(mlr_subdomain *subdomain)
{
    for (int32_t i = 0; i < subdomain->boundary_count; i++) {
        const mlr_boundary_face *outer = &subdomain->boundary[i];
        double *pressure = &subdomain->block.face_pressure[outer->face];
        if (subdomain->block.method->nodes_are_faces) {
            subdomain->room->floor[outer->face] = outer->floor;
            subdomain->room->ceiling[outer->face] = outer->ceiling;
        } else
            *pressure = clamp(*pressure, (range){outer->floor, outer->ceiling});
    }
}

/* One iteration on the saddle-point system, and its monitors. Subdomains are blocks of one matrix
 * that share no unknown. */
#include "saddle.h"
#include "sparse.h"

static double square(double x)
{
    return x * x;
}

/* alpha (v.n, v.n) on the side's face, where v.n is one over the face's measure. */
static double robin_term(const struct saddle *saddle, const struct side *side)
{
    if (side->kind != SIDE_INTERFACE)
        return 0;
    return saddle->method.robin[side->face] / saddle->problem->grid.areas[side->face];
}

/* (K^-1 q, v_i) for the stored flux. */
static double drag(const struct cell *cell, int d, int i)
{
    double sum = 0;
    for (int j = 0; j <= d; j++)
        sum += cell->element.mass[i][j] * cell->sides[j].flux;
    return sum;
}

/* (grad eta, v_i) - (g, v_i.n) - (p_D, v_i.n) */
static double flow_load(const struct cell *cell, int i)
{
    return cell->element.gravity[i] - cell->sides[i].given;
}

/* g = 2 alpha q_j.n_j + g_j, on both sides at once. */
static void exchange(struct saddle *saddle, struct monitors *monitors)
{
    const struct grid *grid = &saddle->problem->grid;
    double sum = 0;
    for (int64_t c = 0; c < grid->cell_count; c++)
        for (int i = 0; i <= grid->dimension; i++) {
            struct side *side = &saddle->cells[c].sides[i], *twin = side->twin;
            if (side->kind != SIDE_INTERFACE || twin < side)
                continue;
            const double mine = 2 * robin_term(saddle, side) * twin->flux + twin->given;
            const double theirs = 2 * robin_term(saddle, side) * side->flux + side->given;
            const double changes[] = {fabs(mine - side->given), fabs(theirs - twin->given)};
            sum += grid->areas[side->face] * (square(changes[0]) + square(changes[1]));
            monitors->largest_change = fmax(monitors->largest_change, fmax(changes[0], changes[1]));
            side->given = mine;
            twin->given = theirs;
        }
    monitors->interface_change = sqrt(sum);
}

/* Adds `coefficient` times a side's outward flux to the left of an equation. */
static void add_flux(struct saddle *saddle, int64_t row, const struct side *side,
                     double coefficient, double *right_side)
{
    if (side->kind == SIDE_FLUX)
        right_side[row] -= coefficient * side->given;
    else
        sparse_add(saddle->matrix, row, side->unknown, coefficient * side->sign);
}

static void assemble_flow(struct saddle *saddle, int64_t c, int i, double *right_side)
{
    const int d = saddle->problem->grid.dimension;
    const struct cell *cell = &saddle->cells[c];
    const struct side *side = &cell->sides[i];
    const double k = cell->permeability;
    const double newton = -cell->permeability_slope / (k * k) * drag(cell, d, i);

    for (int j = 0; j <= d; j++) {
        const double term = cell->element.mass[i][j] / k + (i == j ? robin_term(saddle, side) : 0);
        add_flux(saddle, side->unknown, &cell->sides[j], side->sign * term, right_side);
    }
    sparse_add(saddle->matrix, side->unknown, saddle->flux_count + c, side->sign * (newton - 1));
    right_side[side->unknown] += side->sign * (flow_load(cell, i) + newton * cell->pressure);
}

/* Divided by minus the step, which makes the matrix symmetric but for Newton's term. */
static void assemble_mass(struct saddle *saddle, int64_t c, double *right_side)
{
    const struct grid *grid = &saddle->problem->grid;
    const struct method *method = &saddle->method;
    const struct cell *cell = &saddle->cells[c];
    const int64_t row = saddle->flux_count + c;
    const double scale = -grid->volumes[c] / saddle->step;
    const double slope =
        method->linearization == L_SCHEME ? method->stabilization[c] : cell->capacity;

    sparse_add(saddle->matrix, row, row, scale * slope);
    right_side[row] = scale * (slope * cell->pressure + saddle->step * cell->source -
                               (cell->water - cell->water_before));
    for (int i = 0; i <= grid->dimension; i++)
        add_flux(saddle, row, &cell->sides[i], -1, right_side);
}

static void solve(struct saddle *saddle, struct monitors *monitors)
{
    const struct grid *grid = &saddle->problem->grid;
    const int64_t size = saddle->flux_count + grid->cell_count;
    double *right_side = NEW(double, size), *solution = NEW(double, size);
    for (int64_t c = 0; c < grid->cell_count; c++) {
        for (int i = 0; i <= grid->dimension; i++)
            if (saddle->cells[c].sides[i].kind != SIDE_FLUX)
                assemble_flow(saddle, c, i, right_side);
        assemble_mass(saddle, c, right_side);
    }
    sparse_solve(saddle->matrix, right_side, solution);

    for (int64_t c = 0; c < grid->cell_count; c++) {
        struct cell *cell = &saddle->cells[c];
        const double pressure = solution[saddle->flux_count + c];
        monitors->largest_change = fmax(monitors->largest_change, fabs(pressure - cell->pressure));
        cell->pressure = pressure;
        for (struct side *side = cell->sides; side <= cell->sides + grid->dimension; side++)
            side->flux =
                side->kind == SIDE_FLUX ? side->given : side->sign * solution[side->unknown];
    }
    free(right_side);
    free(solution);
}

static double norm(const double *values, int64_t count)
{
    double sum = 0;
    for (int64_t i = 0; i < count; i++)
        sum += square(values[i]);
    return sqrt(sum);
}

static double published_measure(double residual, double load)
{
    return fmin(residual, residual / (load + 1e-14));
}

static void measure(const struct saddle *saddle, struct monitors *monitors)
{
    const struct grid *grid = &saddle->problem->grid;
    const int64_t fluxes = saddle->flux_count, cells = grid->cell_count;
    double *residual = NEW(double, fluxes + cells), *load = NEW(double, fluxes + cells);
    double jumps = 0;
    for (int64_t c = 0; c < cells; c++) {
        const struct cell *cell = &saddle->cells[c];
        load[fluxes + c] = grid->volumes[c] * (saddle->step * cell->source + cell->water_before);
        residual[fluxes + c] = grid->volumes[c] * cell->water - load[fluxes + c];
        for (int i = 0; i <= grid->dimension; i++) {
            const struct side *side = &cell->sides[i];
            residual[fluxes + c] += saddle->step * side->flux;
            if (side->kind == SIDE_FLUX)
                continue;
            const double left = drag(cell, grid->dimension, i) / cell->permeability -
                                cell->pressure + robin_term(saddle, side) * side->flux;
            load[side->unknown] += side->sign * flow_load(cell, i);
            residual[side->unknown] += side->sign * (left - flow_load(cell, i));
            if (side->kind == SIDE_INTERFACE && side < side->twin)
                jumps += square(side->flux + side->twin->flux) / grid->areas[side->face];
        }
    }
    monitors->flux_jump = sqrt(jumps);
    monitors->flow_residual = norm(residual, fluxes);
    monitors->mass_residual = norm(residual + fluxes, cells);
    monitors->published =
        fmax(published_measure(monitors->flow_residual, norm(load, fluxes)),
             published_measure(monitors->mass_residual, norm(load + fluxes, cells)));
    free(residual);
    free(load);
}

struct monitors saddle_iterate(struct saddle *saddle)
{
    struct monitors monitors = {0};
    exchange(saddle, &monitors);
    solve(saddle, &monitors);
    saddle_update_laws(saddle);
    measure(saddle, &monitors);
    return monitors;
}

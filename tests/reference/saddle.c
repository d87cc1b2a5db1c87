/* The saddle-point system's unknowns and state. */
#include "saddle.h"

#include "sparse.h"

static void find_down(const struct problem *problem, double down[3])
{
    const double *g = problem->gravity, length = sqrt(g[0] * g[0] + g[1] * g[1] + g[2] * g[2]);
    for (int a = 0; a < 3; a++)
        down[a] = length > 0 ? g[a] / length : 0;
}

static void create_cells(struct saddle *saddle)
{
    const struct problem *problem = saddle->problem;
    const struct grid *grid = &problem->grid;
    double down[3];
    find_down(problem, down);
    saddle->cells = NEW(struct cell, grid->cell_count);
    for (int s = 0; s < problem->soil_count; s++) {
        const struct soil *soil = &problem->soils[s];
        int64_t count,
            *cells = group_members(problem->mesh, MLRDD_GROUP_REGION, soil->region, &count);
        for (int64_t i = 0; i < count; i++)
            saddle->cells[cells[i]] = (struct cell){
                .element = element_integrate(grid, cells[i], soil, down),
                .material = soil->material,
                .pressure = evaluate(problem->initial_pressure, grid->dimension, grid->cell_centers,
                                     cells[i], 0),
            };
        free(cells);
    }
}

struct side *saddle_side(const struct saddle *saddle, int64_t face, int which)
{
    const struct grid *grid = &saddle->problem->grid;
    const int64_t cell = grid->face_cells[2 * face + which];
    if (cell < 0)
        return NULL;
    int i = 0;
    while (grid->cell_faces[(grid->dimension + 1) * cell + i] != face)
        i++;
    return &saddle->cells[cell].sides[i];
}

/* Boundary faces start closed. A face between subdomains has an unknown on each side. */
static void connect_face(struct saddle *saddle, int64_t face, double pressure, double flux)
{
    const struct grid *grid = &saddle->problem->grid;
    const int64_t *subdomains = saddle->method.subdomains, *cells = grid->face_cells + 2 * face;
    struct side *first = saddle_side(saddle, face, 0), *second = saddle_side(saddle, face, 1);
    *first = (struct side){SIDE_FLUX, face, second, .sign = 1, .flux = flux};
    if (!second)
        return;

    *second = (struct side){SIDE_INTERIOR, face, first, .sign = -1, .flux = -flux};
    first->kind = SIDE_INTERIOR;
    first->unknown = second->unknown = saddle->flux_count++;
    if (subdomains && subdomains[cells[0]] != subdomains[cells[1]]) {
        const double robin_term = saddle->method.robin[face] * flux / grid->areas[face];
        first->kind = second->kind = SIDE_INTERFACE;
        first->given = pressure - robin_term;
        second->given = pressure + robin_term;
        second->unknown = saddle->flux_count++;
        second->sign = 1;
    }
}

static void open_boundary(struct saddle *saddle, const struct boundary *boundary)
{
    int64_t count,
        *faces = group_members(saddle->problem->mesh, MLRDD_GROUP_PATCH, boundary->patch, &count);
    for (int64_t i = 0; i < count; i++) {
        struct side *side = saddle_side(saddle, faces[i], 0);
        side->value = boundary->value;
        if (boundary->type == MLRDD_BOUNDARY_PRESSURE) {
            side->kind = SIDE_PRESSURE;
            side->unknown = saddle->flux_count++;
        }
    }
    free(faces);
}

struct saddle saddle_create(const struct problem *problem, struct method method,
                            const double *face_pressure, const double *face_flux)
{
    const struct grid *grid = &problem->grid;
    const int per_cell = grid->dimension + 2;
    struct saddle saddle = {.problem = problem, .method = method};
    create_cells(&saddle);
    for (int64_t face = 0; face < grid->face_count; face++)
        connect_face(&saddle, face, face_pressure ? face_pressure[face] : 0,
                     face_flux ? face_flux[face] : 0);
    for (int b = 0; b < problem->boundary_count; b++)
        open_boundary(&saddle, &problem->boundaries[b]);
    saddle.matrix =
        sparse_create(saddle.flux_count + grid->cell_count, per_cell * per_cell * grid->cell_count);
    saddle_update_laws(&saddle);
    return saddle;
}

void saddle_free(struct saddle *saddle)
{
    sparse_destroy(saddle->matrix);
    free(saddle->cells);
}

void saddle_begin_step(struct saddle *saddle, double step)
{
    const struct problem *problem = saddle->problem;
    const struct grid *grid = &problem->grid;
    const int d = grid->dimension;
    saddle->step = step;
    saddle->time += step;
    for (int64_t c = 0; c < grid->cell_count; c++) {
        struct cell *cell = &saddle->cells[c];
        cell->water_before = cell->water;
        if (problem->source)
            cell->source = evaluate(problem->source, d, grid->cell_centers, c, saddle->time);
        for (struct side *side = cell->sides; side <= cell->sides + d; side++) {
            if (!side->value)
                continue;
            side->given = evaluate(side->value, d, grid->face_centers, side->face, saddle->time);
            if (side->kind == SIDE_FLUX)
                side->given *= -grid->areas[side->face];
        }
    }
}

static double law(const struct cell *cell, mlrdd_property property)
{
    double value;
    assert_ok(mlrdd_material_evaluate(cell->material, property, 1, NULL, &cell->pressure, &value));
    return value;
}

void saddle_update_laws(struct saddle *saddle)
{
    for (int64_t c = 0; c < saddle->problem->grid.cell_count; c++) {
        struct cell *cell = &saddle->cells[c];
        cell->water = law(cell, MLRDD_PROPERTY_WATER_CONTENT);
        cell->capacity = law(cell, MLRDD_PROPERTY_CAPACITY);
        cell->permeability = law(cell, MLRDD_PROPERTY_PERMEABILITY);
        if (saddle->method.linearization == NEWTON)
            cell->permeability_slope = law(cell, MLRDD_PROPERTY_PERMEABILITY_SLOPE);
    }
}

double saddle_water(const struct saddle *saddle)
{
    const struct grid *grid = &saddle->problem->grid;
    double water = 0;
    for (int64_t c = 0; c < grid->cell_count; c++)
        water += grid->volumes[c] * saddle->cells[c].water;
    return water;
}

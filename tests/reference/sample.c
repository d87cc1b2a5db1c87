#include "sample.h"

/* Uniform in [0, 1), and the same on every platform. */
static double draw(uint64_t *state)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (double)(*state >> 11) * 0x1p-53;
}

/* Shuffles `count` rows of `width` indices. */
static void shuffle(int64_t *rows, int64_t count, int width, uint64_t *state)
{
    for (int64_t i = count - 1; i > 0; i--) {
        const int64_t j = (int64_t)(draw(state) * (double)(i + 1));
        for (int k = 0; k < width; k++) {
            const int64_t kept = rows[i * width + k];
            rows[i * width + k] = rows[j * width + k];
            rows[j * width + k] = kept;
        }
    }
}

/* Moves the box's vertices, splits a fifth of its cells at their centres, and shuffles the cells
 * and each cell's vertices. The box's vertices keep their numbers. */
static mlrdd_mesh *roughen(const struct grid *box, double shift)
{
    const int d = box->dimension;
    double *points = NEW(double, d *(box->vertex_count + box->cell_count));
    int64_t *cells = NEW(int64_t, (d + 1) * (d + 1) * box->cell_count);
    int64_t point_count = box->vertex_count, cell_count = 0;
    uint64_t state = 1;

    for (int64_t i = 0; i < d * point_count; i++)
        points[i] = box->vertices[i] + shift * (2 * draw(&state) - 1);
    for (int64_t c = 0; c < box->cell_count; c++) {
        const int64_t *corners = box->cell_vertices + (d + 1) * c;
        const int split = draw(&state) < 0.2;
        for (int piece = 0; piece <= (split ? d : 0); piece++) {
            int64_t *cell = cells + (d + 1) * cell_count++;
            for (int i = 0; i <= d; i++)
                cell[i] = split && i == piece ? point_count : corners[i];
            shuffle(cell, d + 1, 1, &state);
            for (int a = 0; split && a < d; a++)
                points[d * point_count + a] += points[d * corners[piece] + a] / (d + 1);
        }
        point_count += split;
    }
    shuffle(cells, cell_count, d + 1, &state);

    mlrdd_mesh *mesh;
    assert_ok(mlrdd_mesh_create(d, point_count, points, cell_count, cells, &mesh));
    free(points);
    free(cells);
    return mesh;
}

static void copy_patch(const mlrdd_mesh *box, const struct grid *grid, const char *name,
                       mlrdd_mesh *mesh)
{
    int64_t count, *faces = group_members(box, MLRDD_GROUP_PATCH, name, &count);
    for (int64_t i = 0; i < count; i++)
        assert_ok(mlrdd_mesh_find_faces(mesh, 1, grid->face_vertices + grid->dimension * faces[i],
                                        &faces[i]));
    assert_ok(mlrdd_mesh_add_group(mesh, MLRDD_GROUP_PATCH, name, count, faces));
    free(faces);
}

static void create_mesh(struct problem *problem, int d)
{
    const int64_t n = (const int64_t[]){12, 6, 4}[d - 1], divisions[] = {n, n, n};
    const double lower[] = {0, 0, 0}, upper[] = {1, 1, 1};
    mlrdd_mesh *box;
    struct grid grid;
    assert_ok(mlrdd_mesh_create_box(d, lower, upper, divisions, &box));
    grid_read(box, &grid);
    problem->mesh = roughen(&grid, 0.15 / (double)n);
    for (int b = 0; b < problem->boundary_count; b++)
        copy_patch(box, &grid, problem->boundaries[b].patch, problem->mesh);
    grid_free(&grid);
    mlrdd_mesh_destroy(box);
    grid_read(problem->mesh, &problem->grid);
}

/* The soils meet on a slope, which no partition follows. */
static void add_regions(const struct problem *problem)
{
    const struct grid *grid = &problem->grid;
    const int d = grid->dimension;
    int64_t *cells = NEW(int64_t, grid->cell_count);
    for (int s = 0; s < 2; s++) {
        int64_t count = 0;
        for (int64_t c = 0; c < grid->cell_count; c++)
            if ((grid->cell_centers[d * c + d - 1] + 0.4 * grid->cell_centers[d * c] > 0.7) == s)
                cells[count++] = c;
        assert_ok(mlrdd_mesh_add_group(problem->mesh, MLRDD_GROUP_REGION, problem->soils[s].region,
                                       count, cells));
    }
    free(cells);
}

static int logistic_saturation(void *user, int64_t n, const double *p, double *s, double *slope)
{
    (void)user;
    for (int64_t i = 0; i < n; i++) {
        s[i] = 1 / (1 + exp(-2 * p[i] - 2));
        if (slope)
            slope[i] = 2 * s[i] * (1 - s[i]);
    }
    return 0;
}

static int cubic_permeability(void *user, int64_t n, const double *s, double *k, double *slope)
{
    (void)user;
    for (int64_t i = 0; i < n; i++) {
        k[i] = s[i] * s[i] * s[i];
        if (slope)
            slope[i] = 3 * s[i] * s[i];
    }
    return 0;
}

static void create_materials(struct soil *soils)
{
    assert_ok(mlrdd_material_create_van_genuchten(0.05, 0.4, 0.9, 2.5, 1, &soils[0].material));
    assert_ok(mlrdd_material_set_parameter(soils[0].material, "specific_storage", 0.03));
    assert_ok(
        mlrdd_material_create(logistic_saturation, cubic_permeability, NULL, &soils[1].material));
    assert_ok(mlrdd_material_set_porosity(soils[1].material, 0.3));
    assert_ok(mlrdd_material_set_parameter(soils[1].material, "specific_storage", 0.05));
}

static double initial_pressure(const double *x, double time)
{
    (void)time;
    return 0.25 - 0.9 * x[0] + 0.2 * sin(3 * x[1]) - 0.15 * x[2] * x[2];
}

static double boundary_pressure(const double *x, double time)
{
    return initial_pressure(x, 0) + time * (1 + x[0] - x[1] * x[1]);
}

static double inflow(const double *x, double time)
{
    return (0.3 + time) * cos(2 * x[0] + x[1]);
}

static double source(const double *x, double time)
{
    return (0.4 - time) * sin(4 * x[0] + 2 * x[1] - x[2]);
}

struct problem sample_problem(int dimension)
{
    struct problem problem = {
        .soil_count = 2,
        .soils = {{"below", NULL, {{1.0, 0.3, -0.2}, {0.3, 0.6, 0.1}, {-0.2, 0.1, 0.8}}},
                  {"above", NULL, {{0.3, -0.1, 0.05}, {-0.1, 0.5, 0.15}, {0.05, 0.15, 0.2}}}},
        .boundary_count = dimension == 1 ? 2 : 3,
        .boundaries = {{"top", MLRDD_BOUNDARY_PRESSURE, boundary_pressure},
                       {"bottom", MLRDD_BOUNDARY_INFLOW, inflow},
                       {"left", MLRDD_BOUNDARY_PRESSURE, boundary_pressure}},
        .source = source,
        .initial_pressure = initial_pressure,
    };
    for (int a = 0; a < dimension; a++)
        problem.gravity[a] = a == dimension - 1 ? -1 : 0.5 - 0.8 * a;
    create_mesh(&problem, dimension);
    add_regions(&problem);
    create_materials(problem.soils);
    return problem;
}

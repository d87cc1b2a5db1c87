/* Bodies of revolution: wells after Theis and Thiem, and conditions on a disc. */
#include "site.h"

/* The rings' radii rise in a geometric series from `inner` to `outer`. With `solid`, the first ring
 * reaches the axis instead. The patches "inside" and "outside" are the walls. */
static mlrdd_mesh *make_rings(bool solid, double inner, double outer, int64_t rings, double height)
{
    double vertices[MOST_VALUES];
    int64_t cells[MOST_VALUES], face;
    mlrdd_mesh *mesh;
    for (int64_t i = 0; i <= rings; i++) {
        const double radius =
            solid && !i ? 0 : inner * pow(outer / inner, (double)i / (double)rings);
        const int64_t foot = 2 * i;
        memcpy(vertices + 4 * i, (double[]){radius, 0, radius, height}, 4 * sizeof *vertices);
        memcpy(cells + 6 * i, (int64_t[]){foot, foot + 2, foot + 3, foot, foot + 3, foot + 1},
               6 * sizeof *cells);
    }
    assert_ok(mlrdd_mesh_create(2, 2 * rings + 2, vertices, 2 * rings, cells, &mesh));
    assert_ok(mlrdd_mesh_set_axisymmetric(mesh, 1));
    for (int64_t end = 0; end <= rings; end += rings) {
        assert_ok(mlrdd_mesh_find_faces(mesh, 1, (int64_t[]){2 * end, 2 * end + 1}, &face));
        assert_ok(
            mlrdd_mesh_add_group(mesh, MLRDD_GROUP_PATCH, end ? "outside" : "inside", 1, &face));
    }
    return mesh;
}

/* 2 m of sand with Ks = 100 m/d and a specific storage of 5e-4 per m, under 50 m of head. */
static mlrdd_solver *make_aquifer(mlrdd_mesh *mesh, const char *method)
{
    mlrdd_material *sand = make_class("sand");
    assert_ok(mlrdd_material_set_conductivity(sand, 1, &(double){100}));
    assert_ok(mlrdd_material_set_parameter(sand, "specific_storage", 5e-4));
    mlrdd_solver *solver = make_site(mesh, sand, method);
    set_profile(solver, 50, -1);
    assert_ok(mlrdd_solver_add_probe(solver, "near", 2, (double[]){10, 1}));
    assert_ok(mlrdd_solver_add_probe(solver, "far", 2, (double[]){50, 1}));
    return solver;
}

static double drawdown(mlrdd_solver *solver, const char *probe)
{
    double pressure;
    assert_ok(mlrdd_solver_get_probe(solver, probe, MLRDD_READING_PRESSURE, &pressure));
    return 49 - pressure;
}

/* For 500 m^3/d, by the series of the exponential integral. */
static double theis(double radius, double time)
{
    const double transmissivity = 200, storativity = 1e-3, euler_gamma = 0.5772156649015329;
    const double u = radius * radius * storativity / (4 * transmissivity * time);
    double sum = -euler_gamma - log(u), term = -1;
    for (int k = 1; k < 40; k++) {
        term *= -u / k;
        sum += term / k;
    }
    return 500 / (4 * M_PI * transmissivity) * sum;
}

static void a_confined_well_matches_theis(int dimension, const char *method)
{
    if (dimension != 2)
        return;
    mlrdd_solver *solver = make_aquifer(make_rings(true, 0.2, 5000, 80, 2), method);
    add_vertical_well(solver, 0, 0, 2, "rate=-500");
    for (int decade = -2; decade <= 0; decade++) {
        const double time = pow(10, decade);
        advance(solver, time);
        assert_relative(drawdown(solver, "near"), theis(10, time), 0.02);
        assert_relative(drawdown(solver, "far"), theis(50, time), 0.02);
    }
    set_values(solver, "well", "rate=0");
    advance(solver, 1.2);
    assert_relative(drawdown(solver, "near"), theis(10, 1.2) - theis(10, 0.2), 0.02);
    assert_relative(budget_of(solver, "well", MLRDD_BUDGET_OUT), 500.0, 1e-12);
    mlrdd_solver_destroy(solver);
}

static void flow_between_two_walls_matches_thiem(int dimension, const char *method)
{
    if (dimension != 2)
        return;
    mlrdd_solver *solver = make_aquifer(make_rings(false, 0.5, 100, 40, 2), method);
    add_boundary(solver, "inside", MLRDD_BOUNDARY_WATER_LEVEL, "level=48");
    add_boundary(solver, "outside", MLRDD_BOUNDARY_WATER_LEVEL, "level=50");
    advance(solver, 1);
    assert_relative(budget_of(solver, "inside", MLRDD_BUDGET_RATE), -2 * M_PI * 200 * 2 / log(200),
                    0.005);
    assert_relative(drawdown(solver, "near"), 2 * log(10) / log(200), 0.005);
    mlrdd_solver_destroy(solver);
}

static mlrdd_solver *make_cylinder(const char *method)
{
    mlrdd_mesh *mesh = make_mesh(2, 0);
    assert_ok(mlrdd_mesh_set_axisymmetric(mesh, 1));
    mlrdd_solver *solver = make_site(mesh, make_soil(), method);
    assert_ok(mlrdd_solver_fill(solver, MLRDD_FIELD_PRESSURE, log(0.25) / SOIL_ALPHA));
    return solver;
}

/* At a pressure where k is the rain, the flow is the same everywhere. */
static void rain_falls_through_a_cylinder(int dimension, const char *method)
{
    if (dimension != 2)
        return;
    mlrdd_solver *solver = make_cylinder(method);
    add_boundary(solver, "top", MLRDD_BOUNDARY_ATMOSPHERE, "rain=0.25");
    add_boundary(solver, "bottom", MLRDD_BOUNDARY_FREE_DRAINAGE, "");
    assert_ok(mlrdd_solver_add_plane(solver, "cut", 0.37));
    advance(solver, 2);
    assert_relative(scalar_of(solver, MLRDD_SCALAR_WATER), 0.1 * M_PI, 1e-6);
    assert_relative(budget_of(solver, "top", MLRDD_BUDGET_RAIN), 0.5 * M_PI, 1e-12);
    assert_relative(budget_of(solver, "bottom", MLRDD_BUDGET_OUT), 0.5 * M_PI, 1e-6);
    assert_relative(plane_of(solver, "cut", MLRDD_BUDGET_IN), 0.5 * M_PI, 1e-6);
    assert_near(plane_of(solver, "cut", MLRDD_BUDGET_OUT), 0, 1e-9);
    assert_near(lowest_of(solver, MLRDD_FIELD_PRESSURE), log(0.25) / SOIL_ALPHA, 1e-5);
    mlrdd_solver_destroy(solver);
}

/* Saturated soil stores nothing, so all that a source gives below a plane must cross it. */
static void a_plane_cuts_rings_by_their_volume(int dimension, const char *method)
{
    if (dimension != 2)
        return;
    mlrdd_solver *solver = make_cylinder(method);
    set_profile(solver, 2, -1);
    add_boundary(solver, "top", MLRDD_BOUNDARY_RIVER, "level=2 conductance=1");
    add_source(solver, "spring", MLRDD_SOURCE_VOLUMETRIC, NULL, "value=1");
    assert_ok(mlrdd_solver_add_plane(solver, "cut", 0.37));
    advance(solver, 1);
    assert_relative(plane_of(solver, "cut", MLRDD_BUDGET_NET), -0.37 * M_PI, 1e-4);
    mlrdd_solver_destroy(solver);
}

static void roots_and_rivers_work_on_the_whole_disc(int dimension, const char *method)
{
    if (dimension != 2)
        return;
    mlrdd_solver *solver = make_cylinder(method);
    add_source(solver, "tree", MLRDD_SOURCE_ROOTS, "upper",
               "transpiration=0.01 h1=0 h2=-0.1 h3=-5 h4=-9");
    add_boundary(solver, "top", MLRDD_BOUNDARY_RIVER, "level=1.5 conductance=0.04");
    advance(solver, 1);
    assert_relative(budget_of(solver, "tree", MLRDD_BUDGET_OUT), 0.01 * M_PI, 1e-12);
    assert_relative(budget_of(solver, "top", MLRDD_BUDGET_IN), 0.02 * M_PI, 1e-12);
    mlrdd_solver_destroy(solver);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        METHOD_TEST(a_confined_well_matches_theis),
        METHOD_TEST(flow_between_two_walls_matches_thiem),
        METHOD_TEST(rain_falls_through_a_cylinder),
        METHOD_TEST(a_plane_cuts_rings_by_their_volume),
        METHOD_TEST(roots_and_rivers_work_on_the_whole_disc),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

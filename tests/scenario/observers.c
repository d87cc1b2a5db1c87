/* Probes, planes and zones of the C API, in 1D to 3D. */
#include "check.h"

enum { MOST_VALUES = 4096 };

/* A unit box of silt in 3 divisions a side. */
static mlrdd_solver *create_box(int dimension, const mlrdd_mesh **mesh)
{
    mlrdd_mesh *box;
    mlrdd_material *soil;
    mlrdd_solver *solver;
    assert_ok(mlrdd_mesh_create_box(dimension, (double[]){0, 0, 0}, (double[]){1, 1, 1},
                                    (int64_t[]){3, 3, 3}, &box));
    assert_ok(mlrdd_material_create_van_genuchten(0.1, 0.4, 1, 2, 1, &soil));
    assert_ok(mlrdd_solver_create(box, NULL, &solver));
    assert_ok(mlrdd_solver_set_material(solver, NULL, soil));
    mlrdd_material_destroy(soil);
    mlrdd_mesh_destroy(box);
    *mesh = box;
    return solver;
}

static void set_pressures(mlrdd_solver *solver, const mlrdd_mesh *mesh, int dimension,
                          double (*pressure)(double x, double z))
{
    double centers[MOST_VALUES], values[MOST_VALUES];
    int64_t faces;
    assert_ok(mlrdd_mesh_get_count(mesh, MLRDD_MESH_FACES, &faces));
    assert_ok(mlrdd_mesh_get_geometry(mesh, MLRDD_GEOMETRY_FACE_CENTERS, MOST_VALUES, centers));
    for (int64_t i = 0; i < faces; i++)
        values[i] =
            pressure(dimension > 1 ? centers[i * dimension] : 0, centers[(i + 1) * dimension - 1]);
    assert_ok(mlrdd_solver_set_field(solver, MLRDD_FIELD_FACE_PRESSURE, faces, values));
}

static double sloping(double x, double z)
{
    return 0.4 + 0.2 * x - z;
}

static double perched(double x, double z)
{
    return z < 0.7 ? 0.25 - z : 1 + x;
}

static double sharp_front(double x, double z)
{
    return z + 0.1 * x > 0.5 ? -1 : -1000;
}

static double reading(mlrdd_solver *solver, mlrdd_reading what)
{
    double value;
    assert_ok(mlrdd_solver_get_probe(solver, "P", what, &value));
    return value;
}

static void probes_work_on_faces_vertices_and_the_boundary(void **state)
{
    (void)state;
    static const double places[] = {0, 1.0 / 3, 0.5, 0.77, 1};
    for (int dimension = 1; dimension <= 3; dimension++)
        for (int i = 0; i < 25; i++) {
            const mlrdd_mesh *mesh;
            mlrdd_solver *solver = create_box(dimension, &mesh);
            const double x = dimension > 1 ? places[i / 5] : 0, z = places[i % 5],
                         p = sloping(x, z);
            double point[] = {x, x, 0};
            point[dimension - 1] = z;
            assert_ok(mlrdd_solver_add_probe(solver, "p", dimension, point));
            set_pressures(solver, mesh, dimension, sloping);
            assert_near(reading(solver, MLRDD_READING_PRESSURE), p, 1e-13);
            assert_near(reading(solver, MLRDD_READING_WATER_CONTENT),
                        0.1 + 0.3 / hypot(1, fmin(p, 0)), 1e-13);
            assert_near(reading(solver, MLRDD_READING_WATER_TABLE), sloping(x, 0), 1e-13);
            set_pressures(solver, mesh, dimension, perched);
            assert_near(reading(solver, MLRDD_READING_WATER_TABLE), 0.25, 1e-13);
            set_pressures(solver, mesh, dimension, sharp_front);
            assert_true(isnan(reading(solver, MLRDD_READING_WATER_TABLE)));
            assert_ok(mlrdd_solver_fill(solver, MLRDD_FIELD_FACE_PRESSURE, 2));
            assert_near(reading(solver, MLRDD_READING_WATER_TABLE), 1, 1e-13);
            mlrdd_solver_destroy(solver);
        }
}

static double crossed(const mlrdd_solver *solver, const char *name, mlrdd_budget term)
{
    double value;
    assert_ok(mlrdd_solver_get_plane(solver, name, term, &value));
    return value;
}

/* In saturated soil, a source under a closed top sends down what it gives above the plane. */
static void planes_are_exact_wherever_they_cut(void **state)
{
    (void)state;
    static const double elevations[] = {0, 0.1, 1.0 / 3, 0.5, 0.9, 1};
    static const char *const names[] = {"a", "b", "c", "d", "e", "f"};
    for (int dimension = 1; dimension <= 3; dimension++) {
        const mlrdd_mesh *mesh;
        mlrdd_solver *solver = create_box(dimension, &mesh);
        assert_ok(mlrdd_solver_set_option(solver, "tolerance", "1e-11"));
        assert_ok(mlrdd_solver_fill(solver, MLRDD_FIELD_PRESSURE, 5));
        assert_ok(mlrdd_solver_set_boundary(solver, "bottom", MLRDD_BOUNDARY_PRESSURE, 5));
        assert_ok(mlrdd_solver_add_source(solver, "s", MLRDD_SOURCE_VOLUMETRIC, NULL));
        for (int i = 0; i < COUNT_OF(names); i++)
            assert_ok(mlrdd_solver_add_plane(solver, names[i], elevations[i]));
        for (int step = 0; step < 2; step++) {
            assert_ok(mlrdd_solver_set_value(solver, "s", "value", step ? -0.25 : 1));
            assert_ok(mlrdd_solver_step(solver, 2));
        }
        for (int i = 0; i < COUNT_OF(names); i++) {
            assert_near(crossed(solver, names[i], MLRDD_BUDGET_IN), 2 * (1 - elevations[i]), 1e-9);
            assert_near(crossed(solver, names[i], MLRDD_BUDGET_OUT), 0.5 * (1 - elevations[i]),
                        1e-9);
        }
        mlrdd_solver_destroy(solver);
    }
}

static void zones_close_their_budgets(void **state)
{
    (void)state;
    const mlrdd_mesh *mesh;
    mlrdd_solver *solver = create_box(2, &mesh);
    double terms[MLRDD_ZONE_SOURCE_OUT + 1], before;
    assert_ok(mlrdd_solver_fill(solver, MLRDD_FIELD_PRESSURE, -1));
    assert_ok(mlrdd_solver_set_boundary(solver, "left", MLRDD_BOUNDARY_PRESSURE, -0.2));
    assert_ok(mlrdd_solver_add_source(solver, "s", MLRDD_SOURCE_VOLUMETRIC, NULL));
    assert_ok(mlrdd_solver_set_value(solver, "s", "value", -0.09));
    assert_ok(mlrdd_solver_step(solver, 0.1));
    assert_ok(mlrdd_solver_add_zone_on_cells(solver, "z", 4, (int64_t[]){7, 0, 1, 6}));
    assert_ok(mlrdd_solver_get_zone(solver, "z", MLRDD_ZONE_WATER, &before));
    assert_ok(mlrdd_solver_advance_to(solver, 0.6));
    for (int term = 0; term < COUNT_OF(terms); term++)
        assert_ok(mlrdd_solver_get_zone(solver, "z", (mlrdd_zone_term)term, &terms[term]));
    assert_near(terms[MLRDD_ZONE_SOURCE_OUT], 0.09 * 0.5 * 4 / 18, 1e-14);
    assert_near(terms[MLRDD_ZONE_CHANGE], terms[MLRDD_ZONE_WATER] - before, 1e-14);
    assert_near(terms[MLRDD_ZONE_CHANGE],
                terms[MLRDD_ZONE_BOUNDARY_IN] - terms[MLRDD_ZONE_BOUNDARY_OUT] +
                    terms[MLRDD_ZONE_SOURCE_IN] - terms[MLRDD_ZONE_SOURCE_OUT],
                1e-7);
    mlrdd_solver_destroy(solver);
}

static void wrong_observers_are_refused(void **state)
{
    (void)state;
    const mlrdd_mesh *mesh;
    mlrdd_solver *solver = create_box(2, &mesh);
    const mlrdd_status wrong = MLRDD_ERROR_ARGUMENT;
    const char *name;
    double value;
    assert_fails(mlrdd_solver_add_probe(solver, "p", 2, (double[]){0.5, 1.0001}), wrong, "outside");
    assert_fails(mlrdd_solver_add_probe(solver, "p", 2, (double[]){NAN, 1}), wrong, "outside");
    assert_fails(mlrdd_solver_add_probe(solver, "p", 1, (double[]){0.5}), wrong, "2 coordinates");
    assert_fails(mlrdd_solver_add_plane(solver, "p", -1), wrong, "from 0 to 1");
    assert_fails(mlrdd_solver_add_plane_on_faces(solver, "p", 2, (int64_t[]){3, 3}), wrong,
                 "twice");
    assert_fails(mlrdd_solver_add_zone_on_cells(solver, "p", 1, (int64_t[]){18}), wrong,
                 "no cell 18");
    assert_fails(mlrdd_solver_add_zone(solver, "p", "deep"), wrong, "deep");
    assert_ok(mlrdd_solver_get_observer_name(solver, MLRDD_OBSERVER_PROBE, 0, &name));
    assert_null(name);
    assert_ok(mlrdd_solver_add_plane(solver, "deep", 0.5));
    assert_fails(mlrdd_solver_add_plane(solver, "Deep", 0.5), wrong, "already");
    assert_fails(mlrdd_solver_get_plane(solver, "dep", MLRDD_BUDGET_NET, &value), wrong,
                 "nearest is deep");
    mlrdd_solver_destroy(solver);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(probes_work_on_faces_vertices_and_the_boundary),
        cmocka_unit_test(planes_are_exact_wherever_they_cut),
        cmocka_unit_test(zones_close_their_budgets),
        cmocka_unit_test(wrong_observers_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

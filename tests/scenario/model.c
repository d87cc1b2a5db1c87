/* What the sections mean, seen through the solver that they build. */
#include "fixture.h"

#include <pthread.h>
#include <sys/stat.h>

/* The loam of BOX, written out. */
#define LOAM_AS_FORMULAS                                                                       \
    "material.loam.theta_r=\nmaterial.loam.theta_s=\nmaterial.loam.alpha=\nmaterial.loam.n=\n" \
    "material.loam.law=formula\n"                                                              \
    "material.loam.water_content=p < 0 ? 0.1 + 0.3 / sqrt(1 + p^2) : 0.4\n"                    \
    "material.loam.conductivity=p < 0 ? (1 + p^2)^-0.25 * (1 + p / sqrt(1 + p^2))^2 : 1\n"
#define FOUR_PARTS "solver.scheme=mlrdd\nsolver.subdomains=4\nsolver.tolerance=1e-10"

static void get_cells(mlrdd_scenario *scenario, mlrdd_field field, double values[BOX_CELLS])
{
    assert_ok(mlrdd_solver_get_field(solver_of(scenario), field, BOX_CELLS, values));
}

static void water_table_is_at_rest_under_any_gravity(void **state)
{
    (void)state;
    static const char *const overrides[] = {"", "solver.gravity=3 -4"};
    for (int i = 0; i < COUNT_OF(overrides); i++) {
        mlrdd_scenario *scenario = build_scenario(BOX, overrides[i]);
        double heads[BOX_CELLS];
        assert_ok(mlrdd_scenario_advance_to(scenario, 1));
        get_cells(scenario, MLRDD_FIELD_TOTAL_HEAD, heads);
        for (int cell = 0; cell < BOX_CELLS; cell++)
            assert_near(heads[cell], -1, 1e-10);
        mlrdd_scenario_destroy(scenario);
    }
}

static void faces_start_from_the_formula_too(void **state)
{
    (void)state;
    enum { FACES = 30 };
    mlrdd_scenario *scenario =
        build_scenario(BOX, "initial.pressure=-1 - x^2\ninitial.water_table=");
    const mlrdd_mesh *mesh;
    double centers[FACES][2], pressures[FACES];
    assert_ok(mlrdd_solver_get_mesh(solver_of(scenario), &mesh));
    assert_ok(mlrdd_mesh_get_geometry(mesh, MLRDD_GEOMETRY_FACE_CENTERS, 2 * FACES, centers[0]));
    assert_ok(
        mlrdd_solver_get_field(solver_of(scenario), MLRDD_FIELD_FACE_PRESSURE, FACES, pressures));
    for (int face = 0; face < FACES; face++)
        assert_near(pressures[face], -1 - centers[face][0] * centers[face][0], 1e-14);
    mlrdd_scenario_destroy(scenario);
}

static void conditions_take_constants_arrays_and_callbacks(void **state)
{
    (void)state;
    mlrdd_scenario *scenario = build_scenario(
        BOX "[boundary a]\npatches = top, left\nwhere = x < 1\ntype = inflow\nvalue = 1 / 100\n"
            "[boundary b]\nwhere = z == 0\ntype = inflow\nvalue = -0.001 * x\n"
            "[source c]\nwhere = x > 1\nvalue = 0.01 * t * z\n",
        "mesh.refine=1");
    assert_ok(mlrdd_scenario_advance_to(scenario, 1));
    assert_near(inflow_of(scenario, "a"), 0.02, 1e-12);
    assert_near(inflow_of(scenario, "b"), -0.002, 1e-12);
    assert_near(inflow_of(scenario, "c"), 0.005 * 0.25 * (0.25 + 0.5 + 0.75 + 1), 1e-12);
    mlrdd_scenario_destroy(scenario);
}

/* Saturated flow across two layers in series, along the first entry of a tensor. */
static void later_materials_win_and_take_tensors(void **state)
{
    (void)state;
    mlrdd_scenario *scenario = build_scenario(
        BOX "[material sand]\nwhere = x > 1\ntheta_s = 0.3\nalpha = 2\nn = 3\nks = 0.4 0 0 7\n"
            "[boundary in]\npatches = left\ntype = pressure\nvalue = 6 - z\n"
            "[boundary out]\npatches = right\ntype = pressure\nvalue = 5 - z\n",
        "material.loam.ks=0.1 9\ninitial.water_table=5\nsolver.scheme=picard");
    assert_ok(mlrdd_scenario_advance_to(scenario, 1));
    assert_near(inflow_of(scenario, "in"), 1 / (1 / 0.1 + 1 / 0.4), 1e-10);
    mlrdd_scenario_destroy(scenario);
}

static void mesh_file_is_found_beside_the_scenario(void **state)
{
    (void)state;
    static const char mesh[] =
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n2 7 \"upper half\"\n2 8 \"low\"\n"
        "$EndPhysicalNames\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes\n"
        "$Elements\n2\n1 2 2 8 1 1 2 3\n2 2 2 7 1 1 3 4\n$EndElements\n";
    static const char text[] = "[mesh]\nfile = 'my meshes\\a.msh'\n"
                               "[material a]\nregions = \"Upper half\" 8\nlaw = formula\n"
                               "water_content = 0.25\nconductivity = 1\nspecific_storage = 0.1\n"
                               "[initial]\npressure = 2\n[time]\nend = 1\n";
    mlrdd_scenario *scenario;
    assert_int_equal(mkdir("site", 0700) || mkdir("site/my meshes", 0700), 0);
    write_bytes("site/my meshes/a.msh", mesh, strlen(mesh));
    write_bytes("site/case.ini", text, strlen(text));
    assert_ok(mlrdd_scenario_read("site/case.ini", &scenario));
    assert_ok(mlrdd_scenario_build(scenario));
    assert_near(scalar_of(scenario, MLRDD_SCALAR_WATER), 0.45, 1e-15);
    mlrdd_scenario_destroy(scenario);
}

static void formula_law_matches_the_built_in_one(void **state)
{
    (void)state;
    static const char *const overrides[] = {FOUR_PARTS, LOAM_AS_FORMULAS FOUR_PARTS,
                                            LOAM_AS_FORMULAS FOUR_PARTS "\nsolver.threads=3"};
    double saturations[COUNT_OF(overrides)][BOX_CELLS];
    for (int i = 0; i < COUNT_OF(overrides); i++) {
        mlrdd_scenario *scenario = build_scenario(BOX RAIN, overrides[i]);
        assert_ok(mlrdd_scenario_advance_to(scenario, 1));
        get_cells(scenario, MLRDD_FIELD_SATURATION, saturations[i]);
        mlrdd_scenario_destroy(scenario);
    }
    for (int cell = 0; cell < BOX_CELLS; cell++)
        assert_near(saturations[1][cell], saturations[0][cell], 1e-8);
    assert_memory_equal(saturations[1], saturations[2], sizeof saturations[1]);
}

static void bad_values_in_a_run_name_their_line(void **state)
{
    (void)state;
    mlrdd_scenario *scenario = build_scenario(BOX "[source s]\nvalue = 0 / (t != 0.5)\n", "");
    assert_fails(mlrdd_scenario_advance_to(scenario, 1), MLRDD_ERROR_CALLBACK,
                 "case.ini:18: [source s] value: the formula is not a number");
    assert_near(scalar_of(scenario, MLRDD_SCALAR_TIME), 0.25, 0);
    mlrdd_scenario_destroy(scenario);

    mlrdd_status status =
        try_scenario(BOX RAIN, LOAM_AS_FORMULAS "material.loam.conductivity=p", &scenario);
    if (status == MLRDD_OK)
        status = mlrdd_scenario_advance_to(scenario, 1);
    assert_fails(status, MLRDD_ERROR_CALLBACK, "[material loam] conductivity: the formula gives -");
    mlrdd_scenario_destroy(scenario);
}

/* The same tuning, by material and by number, against no tuning. */
static void tuning_reaches_subdomains_and_interfaces(void **state)
{
    (void)state;
    static const char *const overrides[] = {
        "solver.robin.sand.loam=7\nsolver.stabilization.loam=0.3\nsolver.stabilization.sand=0.5",
        "solver.robin.0.1=7\nsolver.stabilization=0.3\nsolver.stabilization.1=0.5",
        "solver.robin=7\nsolver.stabilization=0.3"};
    double pressures[COUNT_OF(overrides)][BOX_CELLS], robins[4];
    for (int i = 0; i < COUNT_OF(overrides); i++) {
        mlrdd_scenario *scenario = build_scenario(
            BOX RAIN "[material sand]\nwhere = x > 1\ntheta_s = 0.3\nalpha = 1\nn = 3\nks = 0.2\n"
                     "[solver]\nscheme = mlrdd\nsubdomains = materials\n",
            overrides[i]);
        assert_ok(mlrdd_scenario_step_toward(scenario, 1));
        get_cells(scenario, MLRDD_FIELD_PRESSURE, pressures[i]);
        assert_ok(
            mlrdd_solver_get_field(solver_of(scenario), MLRDD_FIELD_INTERFACE_ROBIN, 4, robins));
        assert_near(robins[0], 7, 0);
        mlrdd_scenario_destroy(scenario);
    }
    assert_memory_equal(pressures[0], pressures[1], sizeof pressures[0]);
    assert_memory_not_equal(pressures[0], pressures[2], sizeof pressures[0]);
}

static void steps_land_on_every_named_time_with_no_slivers(void **state)
{
    (void)state;
    const double expected[] = {0.1, 0.15, 0.2, 0.22, 0.3, 0.4, 0.5, 6 * 0.1, 0.7};
    mlrdd_scenario *scenario = build_scenario(
        BOX RAIN, "time.end=0.7\ntime.breaks=9 0.15\noutput.every=0.1\noutput.times=0.3 0.3");
    for (int i = 0; i < COUNT_OF(expected); i++) {
        assert_ok(mlrdd_scenario_step_toward(scenario, i <= 3 ? 0.22 : HUGE_VAL));
        assert_near(scalar_of(scenario, MLRDD_SCALAR_TIME), expected[i], 0);
    }
    mlrdd_scenario_destroy(scenario);
}

static void *run_alone(void *water)
{
    mlrdd_scenario *scenario = NULL;
    mlrdd_solver *solver;
    if (mlrdd_scenario_read("case.ini", &scenario) == MLRDD_OK &&
        mlrdd_scenario_build(scenario) == MLRDD_OK &&
        mlrdd_scenario_advance_to(scenario, 1) == MLRDD_OK &&
        mlrdd_scenario_get_solver(scenario, &solver) == MLRDD_OK)
        mlrdd_solver_get_scalar(solver, MLRDD_SCALAR_WATER, water);
    mlrdd_scenario_destroy(scenario);
    return NULL;
}

static void scenarios_run_side_by_side(void **state)
{
    (void)state;
    static const char text[] = BOX "[source s]\nwhere = x < 1\nvalue = 0.01 * sin(t + z)\n";
    pthread_t threads[4];
    double alone = 0, together[COUNT_OF(threads)] = {0};
    write_bytes("case.ini", text, strlen(text));
    run_alone(&alone);
    assert_true(alone > 0);
    for (int i = 0; i < COUNT_OF(threads); i++)
        assert_int_equal(pthread_create(&threads[i], NULL, run_alone, &together[i]), 0);
    for (int i = 0; i < COUNT_OF(threads); i++) {
        pthread_join(threads[i], NULL);
        assert_near(together[i], alone, 0);
    }
}

/* The run passes an output time, where the scenario skips a checkpoint. */
static void a_scenario_steps_within_a_trial(void **state)
{
    (void)state;
    mlrdd_scenario *scenario = build_scenario(BOX RAIN, "output.times=0.5");
    assert_ok(mlrdd_solver_begin_trial(solver_of(scenario)));
    assert_ok(mlrdd_scenario_advance_to(scenario, 1));
    const double water = scalar_of(scenario, MLRDD_SCALAR_WATER);
    assert_ok(mlrdd_solver_reject_trial(solver_of(scenario)));
    assert_near(inflow_of(scenario, "rain"), 0, 0);
    assert_ok(mlrdd_scenario_advance_to(scenario, 1));
    assert_near(inflow_of(scenario, "rain"), 0.02, 1e-15);
    assert_near(scalar_of(scenario, MLRDD_SCALAR_WATER), water, 0);
    mlrdd_scenario_destroy(scenario);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(water_table_is_at_rest_under_any_gravity),
        cmocka_unit_test(faces_start_from_the_formula_too),
        cmocka_unit_test(conditions_take_constants_arrays_and_callbacks),
        cmocka_unit_test(later_materials_win_and_take_tensors),
        cmocka_unit_test(mesh_file_is_found_beside_the_scenario),
        cmocka_unit_test(formula_law_matches_the_built_in_one),
        cmocka_unit_test(bad_values_in_a_run_name_their_line),
        cmocka_unit_test(tuning_reaches_subdomains_and_interfaces),
        cmocka_unit_test(steps_land_on_every_named_time_with_no_slivers),
        cmocka_unit_test(a_scenario_steps_within_a_trial),
        cmocka_unit_test(scenarios_run_side_by_side),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}

/* Ponding on every USDA class, on Gmsh's triangles and tetrahedra. */
#include "ponding.h"

#include <stdio.h>

static void pond_every_class(const char *file, double area)
{
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", getenv("MLRDD_MESHES"), file);
    for (int index = 0; index < CLASS_COUNT; index++) {
        mlrdd_mesh *mesh;
        assert_ok(mlrdd_mesh_read_gmsh(path, &mesh));
        mlrdd_material *soil = make_class_in_cm(index);
        const double conductivity = conductivity_of(soil);
        mlrdd_solver *solver = make_ponding(mesh, soil, "");
        double lowest = 0;
        while (scalar_of(solver, MLRDD_SCALAR_TIME) < 1) {
            assert_ok(mlrdd_solver_step_toward(solver, 1));
            lowest = fmin(lowest, fmin(lowest_of(solver, MLRDD_FIELD_PRESSURE),
                                       lowest_of(solver, MLRDD_FIELD_FACE_PRESSURE)));
        }
        print_message("%-16s lowest pressure %.1f cm\n", mlrdd_soil_name(index), lowest);
        /* Under a wet top, a uniform start that drains freely can only get wetter. */
        assert_true(lowest >= 1.02 * WILTING_POINT);
        assert_true(budget_of(solver, "top", MLRDD_BUDGET_NET) >= area * conductivity);
        assert_near(scalar_of(solver, MLRDD_SCALAR_BALANCE_ERROR), 0, 1e-6);
        mlrdd_solver_destroy(solver);
    }
}

static void every_class_finishes_on_triangles(void **state)
{
    (void)state;
    pond_every_class("triangles.msh", 40);
}

static void every_class_finishes_on_tetrahedra(void **state)
{
    (void)state;
    pond_every_class("tetrahedra.msh", 40 * 40);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_class_finishes_on_triangles),
        cmocka_unit_test(every_class_finishes_on_tetrahedra),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

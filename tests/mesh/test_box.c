/* Boxes, even and graded. */
#include "meshes.h"

static void sides_lie_exactly_at_the_bounds(void **state)
{
    (void)state;
    static const double lower[] = {0.1, -0.7, 1.3}, upper[] = {0.3, 0.9, 2.9};
    static const char *const names[][2] = {{"left", "right"}, {"front", "back"}, {"bottom", "top"}};
    static const int64_t cells[] = {3, 2 * 3 * 7, 6 * 3 * 7 * 5};
    double measure = 1;
    for (int d = 1; d <= 3; d++) {
        mlrdd_mesh *mesh;
        assert_ok(mlrdd_mesh_create_graded_box(d, lower, upper, INDICES(3, 7, 5), d, &mesh));
        measure *= upper[d - 1] - lower[d - 1];
        assert_int_equal(count_of(mesh, MLRDD_MESH_CELLS), cells[d - 1]);
        assert_int_equal(count_of(mesh, MLRDD_MESH_PATCHES), 2 * d);
        assert_near(total_measure(mesh), measure, 1e-14);
        for (int axis = 0; axis < d; axis++)
            for (int end = 0; end < 2; end++) {
                const char *name = names[axis == d - 1 ? 2 : axis][end];
                assert_patch_at(mesh, name, axis, end ? upper[axis] : lower[axis]);
                assert_near(group_measure(mesh, MLRDD_GROUP_PATCH, name),
                            measure / (upper[axis] - lower[axis]), 1e-13);
            }
        assert_ok(build(arrays_of(mesh), NULL));
        mlrdd_mesh_destroy(mesh);
    }
}

static void every_cell_holds_the_rising_diagonal(void **state)
{
    (void)state;
    for (int d = 2; d <= 3; d++) {
        const arrays a = box_arrays(d, REALS(1, 1, 1), INDICES(1, 1, 1));
        for (int64_t cell = 0; cell < a.cell_count; cell++) {
            int ends = 0;
            for (int i = 0; i <= d; i++) {
                double sum = 0;
                for (int axis = 0; axis < d; axis++)
                    sum += a.coordinates[d * a.cells[cell * (d + 1) + i] + axis];
                ends += sum == 0 || sum == d;
            }
            assert_int_equal(ends, 2);
        }
        assert_ok(build(a, NULL));
    }
}

static void graded_layers_form_a_geometric_series(void **state)
{
    (void)state;
    static const double gradings[] = {1e-4, 0.5, 1, 1 + 1e-13, 50};
    enum { LAYERS = 9 };
    mlrdd_mesh *mesh;
    for (int i = 0; i < COUNT_OF(gradings); i++) {
        assert_ok(mlrdd_mesh_create_graded_box(1, REALS(-2), REALS(0), INDICES(LAYERS), gradings[i],
                                               &mesh));
        double *heights = geometry_of(mesh, MLRDD_GEOMETRY_CELL_MEASURES);
        for (int layer = 1; layer < LAYERS; layer++)
            assert_near(pow(heights[layer - 1] / heights[layer], LAYERS - 1) / gradings[i], 1,
                        1e-10);
        free(heights);
        mlrdd_mesh_destroy(mesh);
    }
    assert_ok(mlrdd_mesh_create_graded_box(1, REALS(-2), REALS(0), INDICES(1), 5, &mesh));
    assert_near(total_measure(mesh), 2, 0);
    mlrdd_mesh_destroy(mesh);
}

static void impossible_boxes_are_refused(void **state)
{
    (void)state;
    const mlrdd_status bad = MLRDD_ERROR_ARGUMENT;
    const double *zero = REALS(0, 0, 0), *one = REALS(1, 1, 1);
    const int64_t *few = INDICES(2, 2, 2);
    mlrdd_mesh *mesh;
    assert_fails(mlrdd_mesh_create_box(0, zero, one, few, &mesh), bad, "not 0");
    assert_fails(mlrdd_mesh_create_box(2, zero, REALS(1, 0), few, &mesh), bad, "coordinate 2");
    assert_fails(mlrdd_mesh_create_box(1, zero, REALS(INFINITY), few, &mesh), bad, "finite");
    assert_fails(mlrdd_mesh_create_box(2, zero, one, INDICES(2, 0), &mesh), bad, "0 divisions");
    assert_fails(mlrdd_mesh_create_graded_box(2, zero, one, few, 0, &mesh), bad, "grading");
    assert_fails(mlrdd_mesh_create_graded_box(2, zero, one, few, 1e30, &mesh), MLRDD_ERROR_MESH,
                 "milder grading");
    assert_fails(mlrdd_mesh_create_box(3, zero, one, INDICES(256, 256, 256), &mesh),
                 MLRDD_ERROR_UNSUPPORTED, "100663296 cells is past the limit");
    assert_fails(mlrdd_mesh_create_box(3, zero, one, INDICES(INT64_MAX, INT64_MAX, 4), &mesh),
                 MLRDD_ERROR_UNSUPPORTED, "limit");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sides_lie_exactly_at_the_bounds),
        cmocka_unit_test(every_cell_holds_the_rising_diagonal),
        cmocka_unit_test(graded_layers_form_a_geometric_series),
        cmocka_unit_test(impossible_boxes_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

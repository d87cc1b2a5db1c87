/* Uniform refinement. */
#include "meshes.h"

static mlrdd_mesh *refined(const mlrdd_mesh *coarse, int times)
{
    mlrdd_mesh *fine;
    assert_ok(mlrdd_mesh_create_refined(coarse, times, &fine));
    return fine;
}

static mlrdd_mesh *refined_arrays(arrays a, int times)
{
    mlrdd_mesh *coarse;
    assert_ok(build(a, &coarse));
    mlrdd_mesh *fine = refined(coarse, times);
    mlrdd_mesh_destroy(coarse);
    return fine;
}

static void children_fill_their_parent(void **state)
{
    (void)state;
    for (int d = 1; d <= 3; d++) {
        mlrdd_mesh *coarse;
        arrays a = box_arrays(d, REALS(1, 2, 5), INDICES(2, 3, 2));
        shuffle_corners(&a, 2);
        assert_ok(build(a, &coarse));
        mlrdd_mesh *fine = refined(coarse, 1);
        double *parents = geometry_of(coarse, MLRDD_GEOMETRY_CELL_CENTERS);
        double *children = geometry_of(fine, MLRDD_GEOMETRY_CELL_CENTERS);
        for (int64_t i = 0; i < d * count_of(coarse, MLRDD_MESH_CELLS); i++) {
            double sum = 0;
            for (int child = 0; child < 1 << d; child++)
                sum += children[d * ((i / d << d) + child) + i % d];
            assert_near(sum / (1 << d), parents[i], 1e-14);
        }
        assert_near(total_measure(fine), total_measure(coarse), 1e-12);
        assert_ok(build(arrays_of(fine), NULL));
        free(parents);
        free(children);
        mlrdd_mesh_destroy(coarse);
        mlrdd_mesh_destroy(fine);
    }
}

static void groups_carry_over(void **state)
{
    (void)state;
    for (int d = 1; d <= 3; d++) {
        mlrdd_mesh *coarse = make_box(d, REALS(2, 1, 1), INDICES(2, 1, 1));
        double *centers = geometry_of(coarse, MLRDD_GEOMETRY_FACE_CENTERS);
        int64_t middle[8], count = 0;
        for (int64_t face = 0; face < count_of(coarse, MLRDD_MESH_FACES); face++)
            if (centers[d * face] == 1)
                middle[count++] = face;
        free(centers);
        assert_ok(mlrdd_mesh_add_group(coarse, MLRDD_GROUP_PATCH, "middle", count, middle));
        assert_ok(mlrdd_mesh_add_group(coarse, MLRDD_GROUP_REGION, "lens", 1, INDICES(1)));
        for (int times = 0; times <= 2; times++) {
            mlrdd_mesh *fine = refined(coarse, times);
            assert_patch_at(fine, "middle", 0, 1);
            assert_patch_at(fine, "bottom", d - 1, 0);
            assert_near(group_measure(fine, MLRDD_GROUP_PATCH, "middle"), 1, 1e-14);
            int64_t *lens = members_of(fine, MLRDD_GROUP_REGION, "lens");
            assert_int_equal(size_of(fine, MLRDD_GROUP_REGION, "lens"), 1 << d * times);
            assert_int_equal(lens[0], 1 << d * times);
            free(lens);
            mlrdd_mesh_destroy(fine);
        }
        mlrdd_mesh_destroy(coarse);
    }
}

/* The largest surface over volume^(2/3) among the tetrahedra. Destroys the mesh. */
static double worst_shape(mlrdd_mesh *mesh)
{
    double *volumes = geometry_of(mesh, MLRDD_GEOMETRY_CELL_MEASURES), worst = 0;
    double *areas = geometry_of(mesh, MLRDD_GEOMETRY_FACE_MEASURES);
    int64_t *faces = topology_of(mesh, MLRDD_TOPOLOGY_CELL_FACES);
    for (int64_t cell = 0; cell < count_of(mesh, MLRDD_MESH_CELLS); cell++) {
        double surface = 0;
        for (int side = 0; side < 4; side++)
            surface += areas[faces[4 * cell + side]];
        worst = fmax(worst, surface / pow(volumes[cell], 2.0 / 3));
    }
    free(volumes);
    free(areas);
    free(faces);
    mlrdd_mesh_destroy(mesh);
    return worst;
}

static arrays random_tetrahedron(uint64_t seed)
{
    const arrays a = {3, 4, 1, allocate(12, sizeof(double)), allocate(4, sizeof(int64_t))};
    for (int i = 0; i < 12; i++) {
        a.coordinates[i] = (double)next_random(&seed, 1000);
        a.cells[i / 3] = i / 3;
    }
    return a;
}

static void shapes_do_not_decay(void **state)
{
    (void)state;
    for (uint64_t seed = 1; seed <= 20; seed++) {
        /* New shapes stop appearing after a few rounds. */
        const double settled = worst_shape(refined_arrays(random_tetrahedron(seed), 3));
        assert_near(worst_shape(refined_arrays(random_tetrahedron(seed), 4)) / settled, 1, 1e-12);
        assert_true(settled < 2 * worst_shape(refined_arrays(random_tetrahedron(seed), 0)));
    }
    /* A cube's tetrahedra have two shortest diagonals, and only one gives their own shape again. */
    arrays cube = box_arrays(3, REALS(1, 1, 1), INDICES(1, 1, 1));
    shuffle_corners(&cube, 3);
    place_arrays(&cube, 0.4, 0);
    assert_near(worst_shape(refined_arrays(cube, 3)), (1 + sqrt(2)) * cbrt(36), 1e-12);
}

/* Differs between two ways of cutting, but not between two orders of the cells. */
static double fingerprint(mlrdd_mesh *mesh)
{
    double *centers = geometry_of(mesh, MLRDD_GEOMETRY_CELL_CENTERS), sum = 0;
    for (int64_t i = 0; i < 3 * count_of(mesh, MLRDD_MESH_CELLS); i += 3)
        sum += sin(17 * centers[i] + 29 * centers[i + 1] + 43 * centers[i + 2]);
    free(centers);
    mlrdd_mesh_destroy(mesh);
    return sum;
}

static void vertex_order_does_not_matter(void **state)
{
    (void)state;
    /* All three diagonals of a regular tetrahedron are alike. */
    static const double regular[] = {0, 0, 0, 1, 1, 0, 1, 0, 1, 0, 1, 1};
    double first = 0;
    for (uint64_t seed = 0; seed < 24; seed++) {
        arrays a = random_tetrahedron(seed);
        memcpy(a.coordinates, regular, sizeof regular);
        shuffle_corners(&a, seed);
        const double print = fingerprint(refined_arrays(a, 2));
        first = seed == 0 ? print : first;
        assert_near(print, first, 1e-11);
    }
}

static void impossible_refinements_are_refused(void **state)
{
    (void)state;
    mlrdd_mesh *coarse = make_box(3, REALS(1, 1, 1), INDICES(1, 1, 1)), *fine;
    assert_fails(mlrdd_mesh_create_refined(coarse, -1, &fine), MLRDD_ERROR_ARGUMENT, "not -1");
    assert_fails(mlrdd_mesh_create_refined(coarse, 8, &fine), MLRDD_ERROR_UNSUPPORTED, "limit");
    assert_fails(mlrdd_mesh_create_refined(coarse, INT32_MAX, &fine), MLRDD_ERROR_UNSUPPORTED,
                 "limit");
    mlrdd_mesh_destroy(coarse);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(children_fill_their_parent),
        cmocka_unit_test(groups_carry_over),
        cmocka_unit_test(shapes_do_not_decay),
        cmocka_unit_test(vertex_order_does_not_matter),
        cmocka_unit_test(impossible_refinements_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

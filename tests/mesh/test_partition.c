/* Partitions from labels, from regions and by bisection. */
#include "meshes.h"

/* Destroys the partition. */
static void assert_subdomains(mlrdd_partition *partition, int64_t count, const int64_t *expected)
{
    int64_t found_count, found[6];
    assert_ok(mlrdd_partition_get_count(partition, &found_count));
    assert_ok(mlrdd_partition_get_subdomains(partition, 6, found));
    assert_int_equal(found_count, count);
    assert_memory_equal(found, expected, sizeof found);
    assert_fails(mlrdd_partition_get_subdomains(partition, 5, found), MLRDD_ERROR_ARGUMENT,
                 "needs 6");
    mlrdd_partition_destroy(partition);
}

static void labels_are_renumbered_and_the_mesh_is_kept(void **state)
{
    (void)state;
    mlrdd_mesh *mesh = make_box(1, REALS(6), INDICES(6));
    mlrdd_partition *partition;
    const mlrdd_status bad = MLRDD_ERROR_ARGUMENT;
    assert_fails(mlrdd_partition_create(mesh, 1, INDICES(0), &partition), bad, "has 6 cells");
    assert_fails(mlrdd_partition_create(mesh, 6, INDICES(0, 0, -1, 0, 0, 0), &partition), bad,
                 "cell 2 at (2.5)");
    assert_fails(mlrdd_partition_create_balanced(mesh, 0, &partition), bad, "from 1 to");
    assert_fails(mlrdd_partition_create_balanced(mesh, 7, &partition), bad, "6 cells");
    assert_ok(mlrdd_partition_create(mesh, 6, INDICES(INT64_MAX, 7, 7, 3, 7, 3), &partition));
    mlrdd_mesh_destroy(mesh);
    assert_subdomains(partition, 3, INDICES(2, 1, 1, 0, 1, 0));
}

static void the_smallest_region_takes_a_cell(void **state)
{
    (void)state;
    mlrdd_mesh *mesh = make_box(1, REALS(6), INDICES(6));
    mlrdd_partition *partition;
    assert_ok(mlrdd_partition_create_by_region(mesh, &partition));
    assert_subdomains(partition, 1, INDICES(0, 0, 0, 0, 0, 0));
    assert_ok(mlrdd_mesh_add_group(mesh, MLRDD_GROUP_REGION, "both", 5, INDICES(1, 2, 3, 4, 5)));
    assert_ok(mlrdd_mesh_add_group(mesh, MLRDD_GROUP_REGION, "upper", 3, INDICES(3, 4, 5)));
    assert_ok(mlrdd_mesh_add_group(mesh, MLRDD_GROUP_REGION, "lower", 2, INDICES(1, 2)));
    assert_ok(mlrdd_partition_create_by_region(mesh, &partition));
    assert_subdomains(partition, 3, INDICES(2, 1, 1, 0, 0, 0));
    mlrdd_mesh_destroy(mesh);
}

/* Checks the balance, and counts the faces between subdomains. Frees the arrays. */
static int64_t interface_faces(arrays a, int64_t count)
{
    mlrdd_mesh *mesh;
    mlrdd_partition *partition;
    assert_ok(build(a, &mesh));
    assert_ok(mlrdd_partition_create_balanced(mesh, count, &partition));
    int64_t *labels = allocate(a.cell_count, sizeof *labels),
            *sizes = allocate(count, sizeof *sizes);
    assert_ok(mlrdd_partition_get_subdomains(partition, a.cell_count, labels));
    for (int64_t cell = 0; cell < a.cell_count; cell++)
        sizes[labels[cell]]++;
    for (int64_t i = 0; i < count; i++)
        assert_in_range(sizes[i], a.cell_count / count, (a.cell_count + count - 1) / count);
    int64_t *cells = topology_of(mesh, MLRDD_TOPOLOGY_FACE_CELLS), crossed = 0;
    for (int64_t i = 0; i < 2 * count_of(mesh, MLRDD_MESH_FACES); i += 2)
        crossed += cells[i + 1] >= 0 && labels[cells[i]] != labels[cells[i + 1]];
    free(cells);
    free(labels);
    free(sizes);
    mlrdd_partition_destroy(partition);
    mlrdd_mesh_destroy(mesh);
    return crossed;
}

static void any_count_is_balanced(void **state)
{
    (void)state;
    for (int64_t count = 1; count <= 72; count++) {
        assert_int_equal(interface_faces(box_arrays(1, REALS(1), INDICES(72)), count), count - 1);
        interface_faces(box_arrays(2, REALS(1, 1), INDICES(7, 11)), count);
        interface_faces(box_arrays(3, REALS(1, 1, 1), INDICES(2, 3, 2)), count);
    }
}

static void cuts_cross_few_faces(void **state)
{
    (void)state;
    assert_int_equal(interface_faces(box_arrays(3, REALS(1, 1, 1), INDICES(8, 8, 8)), 8), 3 * 128);
    /* Wide, but with most of its cells in the vertical. */
    assert_int_equal(interface_faces(box_arrays(2, REALS(1000, 1), INDICES(4, 80)), 4), 3 * 4);
    /* Wide and thin, with most of its cells in plan. */
    assert_int_equal(interface_faces(box_arrays(3, REALS(900, 900, 1), INDICES(16, 16, 2)), 4),
                     128);

    /* A slanted strip at map coordinates: a cut along an axis would cross 6 or more. */
    arrays strip = box_arrays(2, REALS(4, 0.2), INDICES(80, 4));
    place_arrays(&strip, 0.8, 5e6);
    assert_int_equal(interface_faces(strip, 4), 3 * 4);
}

static void ties_are_broken_along_a_line(void **state)
{
    (void)state;
    /* A third of the way, the cut divides a column of cells whose centres differ only by noise. */
    arrays a = box_arrays(2, REALS(100, 20), INDICES(100, 20));
    uint64_t seed = 5;
    for (int64_t i = 0; i < 2 * a.vertex_count; i++)
        a.coordinates[i] += 1e-12 * (double)next_random(&seed, 10);
    /* Each cut crosses 20 rows and makes one step, and the odd count of cells halves one brick. */
    assert_int_equal(interface_faces(a, 3), 2 * (20 + 1) + 1);
}

static void assert_group(const mlrdd_mesh *mesh, mlrdd_group kind, const char *name, int64_t count,
                         const int64_t *expected)
{
    int64_t size, members[4];
    assert_ok(mlrdd_mesh_get_group_size(mesh, kind, name, &size));
    assert_int_equal(size, count);
    assert_ok(mlrdd_mesh_get_group_members(mesh, kind, name, 4, members));
    for (int64_t i = 0; i < count; i++)
        assert_int_equal(members[i], expected[i]);
}

static void a_piece_keeps_its_groups_and_its_numbers(void **state)
{
    (void)state;
    mlrdd_mesh *mesh = make_box(1, REALS(6), INDICES(6)), *piece;
    mlrdd_partition *partition;
    int64_t numbers[5];
    double places[5];
    assert_ok(mlrdd_mesh_add_group(mesh, MLRDD_GROUP_REGION, "clay", 3, INDICES(0, 2, 5)));
    assert_ok(mlrdd_partition_create(mesh, 6, INDICES(0, 1, 1, 0, 0, 1), &partition));
    mlrdd_mesh_destroy(mesh);
    assert_fails(mlrdd_mesh_create_piece(partition, 2, &piece), MLRDD_ERROR_ARGUMENT, "has 2");
    assert_ok(mlrdd_mesh_create_piece(partition, 1, &piece));
    mlrdd_partition_destroy(partition);
    assert_ok(mlrdd_mesh_get_topology(piece, MLRDD_TOPOLOGY_WHOLE_CELLS, 3, numbers));
    assert_memory_equal(numbers, INDICES(1, 2, 5), 3 * sizeof *numbers);
    assert_ok(mlrdd_mesh_get_topology(piece, MLRDD_TOPOLOGY_WHOLE_FACES, 5, numbers));
    assert_memory_equal(numbers, INDICES(1, 2, 3, 5, 6), sizeof numbers);
    assert_ok(mlrdd_mesh_get_topology(piece, MLRDD_TOPOLOGY_WHOLE_VERTICES, 5, numbers));
    assert_memory_equal(numbers, INDICES(1, 2, 3, 5, 6), sizeof numbers);
    assert_ok(mlrdd_mesh_get_geometry(piece, MLRDD_GEOMETRY_VERTICES, 5, places));
    for (int i = 0; i < 5; i++)
        assert_near(places[i], (double)numbers[i], 1e-14);
    assert_group(piece, MLRDD_GROUP_REGION, "clay", 2, INDICES(1, 2));
    assert_group(piece, MLRDD_GROUP_PATCH, "top", 1, INDICES(4));
    assert_group(piece, MLRDD_GROUP_PATCH, "bottom", 0, NULL);
    mlrdd_mesh_destroy(piece);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(labels_are_renumbered_and_the_mesh_is_kept),
        cmocka_unit_test(the_smallest_region_takes_a_cell),
        cmocka_unit_test(any_count_is_balanced),
        cmocka_unit_test(cuts_cross_few_faces),
        cmocka_unit_test(ties_are_broken_along_a_line),
        cmocka_unit_test(a_piece_keeps_its_groups_and_its_numbers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

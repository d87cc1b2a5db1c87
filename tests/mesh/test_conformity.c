/* Meshes that must be refused, and odd ones that must not. */
#include "meshes.h"

#define assert_refused(d, vertex_count, points, cell_count, cells, words)                     \
    do {                                                                                      \
        mlrdd_mesh *refused;                                                                  \
        assert_fails(mlrdd_mesh_create(d, vertex_count, points, cell_count, cells, &refused), \
                     MLRDD_ERROR_MESH, words);                                                \
    } while (0)

/* Both in one set of arrays, the second moved by `shift`. Frees both. */
static arrays joined(arrays a, arrays b, const double *shift)
{
    const int d = a.dimension;
    arrays both = {d, a.vertex_count + b.vertex_count, a.cell_count + b.cell_count, NULL, NULL};
    both.coordinates = allocate(d * both.vertex_count, sizeof(double));
    both.cells = allocate((d + 1) * both.cell_count, sizeof(int64_t));
    memcpy(both.coordinates, a.coordinates, (size_t)(d * a.vertex_count) * sizeof(double));
    memcpy(both.cells, a.cells, (size_t)((d + 1) * a.cell_count) * sizeof(int64_t));
    for (int64_t i = 0; i < d * b.vertex_count; i++)
        both.coordinates[d * a.vertex_count + i] = b.coordinates[i] + shift[i % d];
    for (int64_t i = 0; i < (d + 1) * b.cell_count; i++)
        both.cells[(d + 1) * a.cell_count + i] = b.cells[i] + a.vertex_count;
    free_arrays(a);
    free_arrays(b);
    return both;
}

static arrays cube(int d, double size, int64_t divisions)
{
    return box_arrays(d, REALS(size, size, size), INDICES(divisions, divisions, divisions));
}

static void flat_cells_are_refused(void **state)
{
    (void)state;
    assert_refused(1, 3, REALS(0, 1, 1), 2, INDICES(0, 1, 1, 2), "cell 1 at (1) is flat");
    assert_refused(2, 3, REALS(0, 0, 1, 0, 0, 1), 1, INDICES(0, 1, 1), "no area");
    assert_refused(2, 3, REALS(0.1, 0.2, 0.2, 0.5, 0.4, 1.1), 1, INDICES(0, 1, 2), "no area");
    assert_refused(2, 3, REALS(5e6 + 0.1, 0.2, 5e6 + 0.2, 0.5, 5e6 + 0.4, 1.1), 1, INDICES(0, 1, 2),
                   "(5000000.233, 0.6) is flat");
    assert_refused(3, 4, REALS(.1, .2, .7, .3, .3, .4, .6, .1, .3, .2, .7, .1), 1,
                   INDICES(0, 1, 2, 3), "no volume");
    assert_refused(3, 4, REALS(0, 0, 0, .1, .3, .7, .3, .9, 2.1, .7, 2.1, 4.9), 1,
                   INDICES(0, 1, 2, 3), "no volume");
}

static void neighbours_must_fit(void **state)
{
    (void)state;
    const double *points = REALS(0, 0, 3, 0, 0, 3, 0, -3, 3, 3);
    assert_refused(2, 5, points, 2, INDICES(0, 1, 2, 2, 1, 0), "cell 1 at (1, 1) repeats cell 0");
    assert_refused(2, 5, points, 2, INDICES(0, 1, 2, 0, 1, 4), "folded: cell 1 at (2, 1)");
    assert_refused(2, 5, points, 3, INDICES(0, 1, 2, 0, 1, 3, 0, 1, 4), "three cells share");
    assert_refused(1, 3, REALS(0, 2, 1), 2, INDICES(0, 1, 1, 2), "folded");
    for (int d = 2; d <= 3; d++) {
        const arrays a = cube(d, 1, 2);
        a.coordinates[d * (a.vertex_count / 2)] = 1.2;
        assert_fails(build(a, NULL), MLRDD_ERROR_MESH, "folded");
    }
}

static void hanging_nodes_are_refused(void **state)
{
    (void)state;
    assert_refused(2, 5, REALS(0, 0, 1, 0, 1, 1, 0, 1, 0.3, 0.3), 3,
                   INDICES(0, 1, 2, 0, 4, 3, 4, 2, 3), "hanging node");
    assert_refused(3, 6, REALS(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, -1, 0.5, 0.5, 0), 3,
                   INDICES(0, 1, 2, 3, 0, 1, 5, 4, 0, 5, 2, 4), "hanging node");
    /* Two pyramids that cut their common base along different diagonals. */
    assert_refused(3, 6, REALS(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 0, 0, 1, 0, 0, -1), 4,
                   INDICES(0, 1, 2, 4, 0, 2, 3, 4, 0, 1, 3, 5, 1, 2, 3, 5), "a whole face");
}

/* A block of side 0.1 and another, along the axes, slanted, and slanted at map coordinates. */
static void check_blocks(int d, double size, int64_t divisions, const double *shift,
                         const char *words)
{
    for (int placing = 0; placing < 3; placing++) {
        arrays both = joined(cube(d, 0.1, 4), cube(d, size, divisions), shift);
        place_arrays(&both, placing ? 0.6 : 0, placing == 2 ? 5e6 : 0);
        if (words)
            assert_fails(build(both, NULL), MLRDD_ERROR_MESH, words);
        else
            assert_ok(build(both, NULL));
    }
}

static void blocks_meshed_apart_must_not_touch(void **state)
{
    (void)state;
    for (int d = 1; d <= 3; d++) {
        check_blocks(d, 0.1, 4, REALS(0.1, 0, 0), "duplicate nodes");
        check_blocks(d, 0.1, 4, REALS(0.1 + 1e-13, 0, 0), "duplicate nodes");
        check_blocks(d, 0.1, 3, REALS(0.1, 0.013, 0.017), "not conforming");
        check_blocks(d, 0.001, 1, REALS(0.1, 0.031, 0.037), "not conforming");
        check_blocks(d, 0.1, 4, REALS(0, 0, 0), "not conforming");
        check_blocks(d, 0.1, 3, REALS(0.09, 0.09, 0.09), "overlaps");
        check_blocks(d, 0.001, 1, REALS(0.04, 0.033, 0.028), "overlaps");
        check_blocks(d, 0.1, 3, REALS(0.1 + 1e-7, 0, 0), NULL);
        check_blocks(d, 0.1, 3, REALS(7, 0, 0), NULL);
        if (d > 1)
            check_blocks(d, 0.1, 3, REALS(0.1, 0.1, 0), NULL);
    }
}

static void crossing_strips_are_refused(void **state)
{
    (void)state;
    /* No vertex or centre of either lies in the other. */
    const arrays both = joined(box_arrays(2, REALS(10, 0.01), INDICES(1, 1)),
                               box_arrays(2, REALS(0.01, 10), INDICES(1, 1)), REALS(2, -2));
    assert_fails(build(both, NULL), MLRDD_ERROR_MESH, "overlaps");
}

static void thin_cells_are_accepted(void **state)
{
    (void)state;
    static const struct {
        double upper[3], angle, shift;
    } cases[] = {
        {{1000, 1e-8, 1000}, 0, 0},   {{1000, 1000, 1e-8}, 0, 5e6}, {{1, 1, 1e-8}, 0.6, 0},
        {{1, 1e-4, 1e-4}, 0.6, 0},    {{100, 100, 1e-3}, 0.6, 5e6}, {{1e-9, 1e-9, 1e-9}, 0.6, 0},
        {{1e12, 1e12, 1e12}, 0.6, 0},
    };
    for (int d = 1; d <= 3; d++)
        for (int i = 0; i < COUNT_OF(cases); i++) {
            arrays a = box_arrays(d, cases[i].upper, INDICES(5, 5, 20));
            place_arrays(&a, cases[i].angle, cases[i].shift);
            shuffle_corners(&a, 4);
            assert_ok(build(a, NULL));
        }
}

static void holes_and_loose_pieces_are_accepted(void **state)
{
    (void)state;
    for (int d = 1; d <= 3; d++)
        for (uint64_t seed = 1; seed <= 5; seed++) {
            arrays a = box_arrays(d, REALS(1, 2, 0.01), INDICES(12, 6, 4));
            uint64_t draws = seed;
            int64_t kept = 0;
            for (int64_t cell = 0; cell < a.cell_count; cell++)
                if (next_random(&draws, 6) < (int64_t)seed || cell == 0)
                    memmove(a.cells + (d + 1) * kept++, a.cells + (d + 1) * cell,
                            (size_t)(d + 1) * sizeof(int64_t));
            a.cell_count = kept;
            place_arrays(&a, 0.3 * (double)seed, seed % 2 ? 5e6 : 0);
            assert_ok(build(a, NULL));
        }
}

/* Long, slanted cells are where the search relies on its turned boxes. */
static void a_seam_is_found_among_slanted_layers(void **state)
{
    (void)state;
    for (int touching = 0; touching < 2; touching++) {
        arrays both = joined(box_arrays(3, REALS(1, 1, 0.1), INDICES(1, 1, 400)), cube(3, 1e-4, 1),
                             REALS(touching ? 1 : 1 + 1e-9, 0.5, 0.07));
        both =
            joined(both, box_arrays(3, REALS(1, 1, 0.1), INDICES(1, 1, 400)), REALS(1.001, 0, 0));
        place_arrays(&both, 0.6, 0);
        assert_int_equal(build(both, NULL), touching ? MLRDD_ERROR_MESH : MLRDD_OK);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(flat_cells_are_refused),
        cmocka_unit_test(neighbours_must_fit),
        cmocka_unit_test(hanging_nodes_are_refused),
        cmocka_unit_test(blocks_meshed_apart_must_not_touch),
        cmocka_unit_test(crossing_strips_are_refused),
        cmocka_unit_test(thin_cells_are_accepted),
        cmocka_unit_test(holes_and_loose_pieces_are_accepted),
        cmocka_unit_test(a_seam_is_found_among_slanted_layers),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

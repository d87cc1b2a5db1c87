/* What is past a limit that the docs state is refused by name, before memory is spent on it. */
#include "check.h"
#include "heap.h"
#include "scratch.h"

#include <mlrdd-scenario.h>
#include <stdio.h>
#include <unistd.h>

#define MIB (INT64_C(1) << 20)
#define COLUMN                                                                               \
    "[mesh]\nlower = 0\nupper = 1\ndivisions = 2\n[material loam]\nsoil = loam\n[initial]\n" \
    "pressure = -1\n[time]\nend = 1\n"
#define GMSH(version) "$MeshFormat\n" version " 0 8\n$EndMeshFormat\n$Nodes\n"
#define FORCED COLUMN "[forcing table]\nfile = big.csv\n"

/* It has a hole in place of content, and takes no room. */
static void save_blank(const char *path, int64_t size)
{
    save(path, "", 0);
    assert_int_equal(truncate(path, size), 0);
}

/* A # in `piece` stands for the repetition's number. */
static void save_repeated(const char *path, const char *head, const char *piece, int count,
                          const char *tail)
{
    const char *mark = strchr(piece, '#');
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(head, file);
    for (int i = 0; i < count; i++)
        if (mark)
            fprintf(file, "%.*s%d%s", (int)(mark - piece), piece, i, mark + 1);
        else
            fputs(piece, file);
    fputs(tail, file);
    assert_int_equal(fclose(file), 0);
}

static void assert_refused(const char *words)
{
    mlrdd_scenario *scenario = NULL;
    mlrdd_status status = mlrdd_scenario_read("case.ini", &scenario);
    if (status == MLRDD_OK)
        status = mlrdd_scenario_build(scenario);
    mlrdd_scenario_destroy(scenario);
    if (status == MLRDD_OK || status == MLRDD_ERROR_MEMORY || !strstr(mlrdd_last_error(), words))
        STOP_TEST("%s \"%s\" lacks \"%s\"", mlrdd_status_name(status), mlrdd_last_error(), words);
}

static void assert_text_refused(const char *text, const char *words)
{
    save("case.ini", text, strlen(text));
    assert_refused(words);
}

static void meshes(void **state)
{
    (void)state;
    const double lower[] = {0, 0, 0}, upper[] = {1, 1, 1};
    const int64_t segment[] = {0, 1};
    const mlrdd_status past = MLRDD_ERROR_UNSUPPORTED;
    mlrdd_mesh *mesh, *fine;
    assert_fails(mlrdd_mesh_create_box(1, lower, upper, (int64_t[]){100000001}, &mesh), past,
                 "limit of 100000000");
    assert_fails(
        mlrdd_mesh_create_box(3, lower, upper, (int64_t[]){INT64_MAX, INT64_MAX, 2}, &mesh), past,
        "limit of 100000000");
    assert_fails(mlrdd_mesh_create(1, 2, lower, 100000001, segment, &mesh), past,
                 "limit of 100000000");
    assert_fails(mlrdd_mesh_create(1, 400000001, lower, 1, segment, &mesh), past,
                 "limit of 400000000");
    assert_ok(mlrdd_mesh_create_box(1, lower, upper, (int64_t[]){1}, &mesh));
    assert_fails(mlrdd_mesh_create_refined(mesh, 27, &fine), past, "limit of 100000000");
    assert_fails(mlrdd_mesh_create_refined(mesh, INT32_MAX, &fine), past, "limit of 100000000");
    mlrdd_mesh_destroy(mesh);
}

static void gmsh_files(void **state)
{
    (void)state;
    static const char *const boasts[] = {GMSH("2.2") "300000000\n1 0 0 0\n$EndNodes\n",
                                         GMSH("2.2") "1\n1 0 0 0\n$EndNodes\n$Elements\n90000000\n",
                                         GMSH("4.1") "1 300000000 1 300000000\n1 1 0 300000000\n"};
    mlrdd_mesh *mesh;
    for (int i = 0; i < COUNT_OF(boasts); i++) {
        save("big.msh", boasts[i], strlen(boasts[i]));
        assert_fails(mlrdd_mesh_read_gmsh("big.msh", &mesh), MLRDD_ERROR_FORMAT, "big.msh");
    }
    save_blank("big.msh", 8192 * MIB + 1);
    assert_fails(mlrdd_mesh_read_gmsh("big.msh", &mesh), MLRDD_ERROR_UNSUPPORTED,
                 "limit of 8589934592 bytes");
}

static void checkpoints(void **state)
{
    (void)state;
    mlrdd_scenario *scenario;
    mlrdd_solver *solver;
    save("case.ini", COLUMN, strlen(COLUMN));
    assert_ok(mlrdd_scenario_read("case.ini", &scenario));
    assert_ok(mlrdd_scenario_build(scenario));
    assert_ok(mlrdd_scenario_get_solver(scenario, &solver));
    assert_fails(mlrdd_solver_write_checkpoint_with_data(solver, "big.mlrdd", 128 * MIB + 1, ""),
                 MLRDD_ERROR_ARGUMENT, "134217728");
    save_blank("big.mlrdd", 256 * MIB + 2 * INT64_C(4096) + 1);
    assert_fails(mlrdd_solver_read_checkpoint(solver, "big.mlrdd"), MLRDD_ERROR_UNSUPPORTED,
                 "limit of 268443648 bytes");
    mlrdd_scenario_destroy(scenario);
}

static void scenarios(void **state)
{
    (void)state;
    save_blank("case.ini", MIB + 1);
    assert_refused("limit of 1048576 bytes");
    save_repeated("case.ini", "", "[probe p#]\nat = 0\n", 5001, "");
    assert_refused("more than 10000 sections and keys");
    save_repeated("case.ini", "[probe ", "p", 201, "]\nat = 0\n");
    assert_refused("more than 200 bytes");
    save_repeated("case.ini", COLUMN "[source s]\nvalue = z", "+z", 5000, "\n");
    assert_refused("10000 characters");
    save_repeated("case.ini", COLUMN "[source s]\nvalue = ", "(", 101, "z\n");
    assert_refused("100 deep");
    assert_text_refused(COLUMN "[output]\nevery = 0.99e-7\n", "periods");
    assert_text_refused("[mesh]\nlower = 0\nupper = 1\ndivisions = 100000001\n",
                        "limit of 100000000");
    assert_text_refused("[mesh]\nlower = 0\nupper = 1\ndivisions = 1\nrefine = 27\n",
                        "limit of 100000000");
}

static void csv_files(void **state)
{
    (void)state;
    save_blank("big.csv", 128 * MIB + 1);
    assert_text_refused(FORCED, "limit of 134217728 bytes");
    save_repeated("big.csv", "time,rain\n0,1\n", "\n\n\n\n\n\n\n\n\n\n", 500000, "1,1\n");
    assert_text_refused(FORCED, "limit of 5000000 lines");
    save_repeated("big.csv", "time", ",c#", 1000, "\n0,1\n1,1\n");
    assert_text_refused(FORCED, "limit of 1000 columns");
    save_repeated("big.csv", "time", ",c#", 33, "\n0,1\n1,1\n");
    save_repeated("case.ini", FORCED "[source s]\nvalue = 0", "+c#", 33, "\n");
    assert_refused("32");
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(meshes), cmocka_unit_test(gmsh_files),
                                       cmocka_unit_test(checkpoints), cmocka_unit_test(scenarios),
                                       cmocka_unit_test(csv_files)};
    enter_scratch();
    heap_set_cap(24 * MIB);
    return cmocka_run_group_tests(tests, NULL, NULL);
}

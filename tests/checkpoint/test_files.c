/* The file: version 1 stays readable, and no bad file or failed write does harm. */
#include "storm.h"

#include <glob.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>
#include <zlib.h>

enum { MOST_BYTES = 1 << 14, VERSION_AT = 8, SIZE_AT = 12, FIRST_RECORD = 20, HEADING = 28 };

typedef struct image {
    size_t size;
    unsigned char bytes[MOST_BYTES];
} image;

static image load(const char *path)
{
    image file;
    FILE *stream = fopen(path, "rb");
    if (!stream)
        STOP_TEST("cannot open %s", path);
    file.size = fread(file.bytes, 1, MOST_BYTES, stream);
    assert_true(feof(stream));
    fclose(stream);
    return file;
}

static void store(const image *file, size_t size)
{
    (void)remove(SAVED);
    FILE *stream = fopen(SAVED, "wb");
    if (!stream)
        STOP_TEST("cannot write " SAVED);
    assert_int_equal(fwrite(file->bytes, 1, size, stream), size);
    assert_int_equal(fclose(stream), 0);
}

static void put(image *file, size_t at, int size, uint64_t value)
{
    for (int i = 0; i < size; i++, value >>= 8)
        file->bytes[at++] = (unsigned char)value;
}

/* With a checksum that is right for what it now holds. */
static void seal_and_store(image file)
{
    put(&file, file.size - 4, 4, crc32_z(0, file.bytes, file.size - 4));
    store(&file, file.size);
}

static size_t key_at(const image *file, const char *key)
{
    const unsigned char *found = memmem(file->bytes, file->size, key, strlen(key) + 1);
    assert_non_null(found);
    return (size_t)(found - file->bytes);
}

/* A file from later in the storm, and twins of which only the first is offered bad files. */
typedef struct trial {
    image file;
    mlrdd_solver *solver, *twin;
} trial;

static int begin_trial(void **state)
{
    static trial made;
    mlrdd_solver *later = make_storm(1, "");
    take_steps(later, 7);
    assert_ok(mlrdd_solver_write_checkpoint(later, SAVED));
    mlrdd_solver_destroy(later);
    made = (trial){load(SAVED), make_storm(1, "scheme=lscheme"), make_storm(1, "scheme=lscheme")};
    take_steps(made.solver, 2);
    take_steps(made.twin, 2);
    *state = &made;
    return 0;
}

static int nothing_has_changed(void **state)
{
    trial *both = *state;
    take_steps(both->solver, 2);
    take_steps(both->twin, 2);
    assert_same_storm(both->solver, both->twin);
    mlrdd_solver_destroy(both->solver);
    mlrdd_solver_destroy(both->twin);
    return 0;
}

static void assert_refused(const trial *with, mlrdd_status status, const char *words)
{
    assert_fails(mlrdd_solver_read_checkpoint(with->solver, SAVED), status, words);
    assert_fails(mlrdd_solver_read_checkpoint_pressures(with->solver, SAVED), status, SAVED);
}

static void damage_to_any_byte_is_found(void **state)
{
    trial *with = *state;
    for (size_t at = 0; at < with->file.size; at++) {
        with->file.bytes[at] ^= (unsigned char)(1 << at % 8);
        store(&with->file, with->file.size);
        with->file.bytes[at] ^= (unsigned char)(1 << at % 8);
        assert_refused(with, MLRDD_ERROR_FORMAT, "damaged");
    }
}

static void a_cut_at_any_byte_is_found(void **state)
{
    const trial *with = *state;
    for (size_t size = with->file.size; size-- > 0;) {
        assert_int_equal(truncate(SAVED, (off_t)size), 0);
        assert_refused(with, MLRDD_ERROR_FORMAT, "cut off");
    }
}

static void a_right_checksum_does_not_excuse_wrong_content(void **state)
{
    const trial *with = *state;
    const size_t pressure = key_at(&with->file, "pressure"), steps = key_at(&with->file, "steps");
    const struct {
        size_t at;
        uint64_t value;
        const char *words;
        int size;
        mlrdd_status status;
    } edits[] = {
        {VERSION_AT, 2, "newer", 4, MLRDD_ERROR_UNSUPPORTED},
        {SIZE_AT, UINT64_MAX, "declares", 8, MLRDD_ERROR_FORMAT},
        {FIRST_RECORD + 12, UINT32_MAX, "does not fit", 4, MLRDD_ERROR_FORMAT},
        {FIRST_RECORD + 16, 0, "does not fit", 4, MLRDD_ERROR_FORMAT},
        {pressure - 8, UINT64_MAX, "does not fit", 8, MLRDD_ERROR_FORMAT},
        {pressure - 8, UINT64_C(1) << 40, "does not fit", 8, MLRDD_ERROR_FORMAT},
        {pressure - HEADING, 2, "wrong form", 4, MLRDD_ERROR_FORMAT},
        {pressure + sizeof "pressure" + 1, UINT64_MAX, "impossible", 8, MLRDD_ERROR_FORMAT},
        {steps + sizeof "steps" + 1, UINT64_MAX, "impossible", 8, MLRDD_ERROR_FORMAT},
        {FIRST_RECORD + HEADING, 'x', "names no mesh", 1, MLRDD_ERROR_FORMAT},
    };
    for (int i = 0; i < COUNT_OF(edits); i++) {
        image file = with->file;
        put(&file, edits[i].at, edits[i].size, edits[i].value);
        seal_and_store(file);
        assert_refused(with, edits[i].status, edits[i].words);
    }
    assert_int_equal(truncate(SAVED, (off_t)1 << 30), 0);
    assert_refused(with, MLRDD_ERROR_UNSUPPORTED, "limit");
}

static void an_unknown_record_is_skipped_unless_it_is_needed(void **state)
{
    const trial *with = *state;
    image file = with->file;
    const size_t key = key_at(&file, "count.iterations");
    mlrdd_solver *solver = make_storm(1, "");
    file.bytes[key] = 'm';
    seal_and_store(file);
    assert_ok(mlrdd_solver_read_checkpoint(solver, SAVED));
    assert_int_equal(counter_of(solver, MLRDD_COUNTER_STEPS), 7);
    assert_int_equal(counter_of(solver, MLRDD_COUNTER_ITERATIONS), 0);
    put(&file, key - HEADING + 4, 4, 1);
    seal_and_store(file);
    assert_fails(mlrdd_solver_read_checkpoint(with->solver, SAVED), MLRDD_ERROR_UNSUPPORTED,
                 "mount.iterations");
    assert_ok(mlrdd_solver_read_checkpoint_pressures(solver, SAVED));
    mlrdd_solver_destroy(solver);
}

static void save_on(mlrdd_mesh *mesh)
{
    mlrdd_solver *solver = make_bare_storm(mesh, "");
    assert_ok(mlrdd_solver_write_checkpoint(solver, SAVED));
    mlrdd_solver_destroy(solver);
}

static void another_mesh_is_refused(void **state)
{
    save_on(make_mesh(2, 0));
    assert_refused(*state, MLRDD_ERROR_ARGUMENT, "another mesh, with another dimension");
    mlrdd_mesh *swept = make_mesh(2, 0);
    assert_ok(mlrdd_mesh_set_axisymmetric(swept, 1));
    mlrdd_solver *solver = make_bare_storm(swept, "");
    assert_fails(mlrdd_solver_read_checkpoint(solver, SAVED), MLRDD_ERROR_ARGUMENT, "symmetry");
    mlrdd_solver_destroy(solver);
    save_on(make_mesh(1, 1e-9));
    assert_refused(*state, MLRDD_ERROR_ARGUMENT, "another mesh, with other coordinates");
}

static void a_full_disk_spoils_no_earlier_file(void **state)
{
    const trial *with = *state;
    const rlim_t rooms[] = {0, 100, 4096, with->file.size - 1};
    struct rlimit before;
    glob_t found;
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &before), 0);
    signal(SIGXFSZ, SIG_IGN);
    for (int i = 0; i < COUNT_OF(rooms); i++) {
        assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){rooms[i], before.rlim_max}), 0);
        const mlrdd_status status = mlrdd_solver_write_checkpoint(with->solver, SAVED);
        setrlimit(RLIMIT_FSIZE, &before);
        assert_fails(status, MLRDD_ERROR_IO, "cannot write " SAVED ": File too large");
        const image kept = load(SAVED);
        assert_int_equal(kept.size, with->file.size);
        assert_memory_equal(kept.bytes, with->file.bytes, kept.size);
        assert_int_equal(glob("*.part", 0, NULL, &found), GLOB_NOMATCH);
    }
}

/* version1.mlrdd holds this problem at t = 0.15. Never write it again. */
static mlrdd_solver *make_version_1_problem(void)
{
    mlrdd_mesh *mesh;
    assert_ok(mlrdd_mesh_create(1, 5, (double[]){0, 0.25, 0.5, 0.75, 1}, 4,
                                (int64_t[]){0, 1, 1, 2, 2, 3, 3, 4}, &mesh));
    assert_ok(mlrdd_mesh_add_group(mesh, MLRDD_GROUP_PATCH, "bottom", 1, (int64_t[]){0}));
    assert_ok(mlrdd_mesh_add_group(mesh, MLRDD_GROUP_PATCH, "top", 1, (int64_t[]){4}));
    assert_ok(mlrdd_mesh_add_group(mesh, MLRDD_GROUP_REGION, "upper", 2, (int64_t[]){2, 3}));
    mlrdd_solver *solver = make_bare_storm(mesh, "");
    add_well_and_observers(solver);
    return solver;
}

static void version_1_opens_whole(void **state)
{
    (void)state;
    char path[4096], text[16];
    int64_t size;
    double value;
    const char *folder = getenv("MLRDD_FIXTURES");
    snprintf(path, sizeof path, "%s/version1.mlrdd", folder ? folder : ".");
    mlrdd_solver *solver = make_version_1_problem();
    assert_ok(mlrdd_solver_read_checkpoint(solver, path));
    assert_ok(mlrdd_solver_read_checkpoint_data(solver, path, sizeof text, text, &size));
    assert_string_equal(text, "version 1");
    assert_alike(field_of(solver, MLRDD_FIELD_PRESSURE),
                 ((reals){4,
                          {-0.35638808881688433, -0.27267751925036482, -0.14836684414175491,
                           -0.026020438854757855}}),
                 0);
    assert_alike(field_of(solver, MLRDD_FIELD_FACE_PRESSURE),
                 ((reals){5,
                          {-0.38211394970703311, -0.3306622279267355, -0.21469281057399411,
                           -0.082040877709515708, 0.029999999999999999}}),
                 0);
    assert_alike(field_of(solver, MLRDD_FIELD_FACE_FLUX),
                 ((reals){5,
                          {0.56373504030563826, -0.84228409317977726, -1.0881651960359879,
                           -1.3041745769085324, -1.3703943450504847}}),
                 0);
    assert_alike(field_of(solver, MLRDD_FIELD_FACE_VOLUME),
                 ((reals){5,
                          {0.052621563504344201, -0.089656783566773229, -0.13631234162413516,
                           -0.20424324038557679, -0.28064529702538482}}),
                 0);
    assert_alike(field_of(solver, MLRDD_FIELD_TRANSPORT_WATER),
                 ((reals){4,
                          {0.058635036802098923, 0.066681773347378015, 0.080443960767838926,
                           0.094210472203660106}}),
                 1e-15);
    assert_near(budget_of(solver, "top", MLRDD_BUDGET_IN), 0.28064529702538482, 0);
    assert_near(budget_of(solver, "top", MLRDD_BUDGET_RAIN), 0.44999999999999996, 0);
    assert_near(budget_of(solver, "top", MLRDD_BUDGET_EVAPORATION), 0.0074999999999999997, 0);
    assert_near(budget_of(solver, "top", MLRDD_BUDGET_RUNOFF), 0.13185470297461527, 0);
    assert_near(budget_of(solver, "top", MLRDD_BUDGET_PONDED), 0.029999999999999999, 0);
    assert_near(budget_of(solver, "bottom", MLRDD_BUDGET_NET), -0.052621563504344201, 0);
    assert_near(budget_of(solver, "roots", MLRDD_BUDGET_OUT), 0.014304554459436522, 0);
    assert_int_equal(counter_of(solver, MLRDD_COUNTER_STEPS), 128);
    assert_int_equal(counter_of(solver, MLRDD_COUNTER_ITERATIONS), 259);
    assert_ok(mlrdd_solver_get_plane(solver, "middle", MLRDD_BUDGET_NET, &value));
    assert_near(value, 0.1634847011287118, 0);
    assert_ok(mlrdd_solver_get_zone(solver, "upper", MLRDD_ZONE_BOUNDARY_IN, &value));
    assert_near(value, 0.28064529702538482, 0);
    assert_near(scalar_of(solver, MLRDD_SCALAR_TIME), 0.15, 0);
    assert_near(scalar_of(solver, MLRDD_SCALAR_INITIAL_WATER), 0.4 * exp(-SOIL_ALPHA), 1e-15);

    /* The pond is there too, or the water would not add up later. */
    assert_ok(mlrdd_solver_advance_to(solver, 1));
    assert_near(budget_of(solver, "top", MLRDD_BUDGET_NET),
                3 * STORM_END - budget_of(solver, "top", MLRDD_BUDGET_EVAPORATION) -
                    budget_of(solver, "top", MLRDD_BUDGET_RUNOFF),
                1e-9);
    assert_near(scalar_of(solver, MLRDD_SCALAR_BALANCE_ERROR), 0, 1e-6);
    mlrdd_solver_destroy(solver);
}

#define HARMLESS(test) cmocka_unit_test_setup_teardown(test, begin_trial, nothing_has_changed)

int main(void)
{
    const struct CMUnitTest tests[] = {
        HARMLESS(damage_to_any_byte_is_found),
        HARMLESS(a_cut_at_any_byte_is_found),
        HARMLESS(a_right_checksum_does_not_excuse_wrong_content),
        HARMLESS(an_unknown_record_is_skipped_unless_it_is_needed),
        HARMLESS(another_mesh_is_refused),
        HARMLESS(a_full_disk_spoils_no_earlier_file),
        cmocka_unit_test(version_1_opens_whole),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}

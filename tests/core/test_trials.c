/* Trials: going back bit for bit, and slopes against exact answers. */
#include "fixture.h"

enum { MOST_READINGS = 16 * MOST_VALUES };

typedef struct readings {
    int count;
    double at[MOST_READINGS];
} readings;

static const double pi = 3.14159265358979323846;

/* A storm ponds on soil that leaks, watched by each kind of observer. */
static mlrdd_solver *make_storm(int dimension, const char *method)
{
    mlrdd_solver *solver = make_solver(make_mesh(dimension, 0), make_soil(), method);
    set_options(solver, "tolerance=1e-6 time_tolerance=0.1");
    assert_ok(mlrdd_solver_fill(solver, MLRDD_FIELD_PRESSURE, -0.3));
    assert_ok(mlrdd_solver_set_boundary(solver, "top", MLRDD_BOUNDARY_ATMOSPHERE, 8));
    assert_ok(mlrdd_solver_set_value(solver, "top", "max_pond", 1));
    assert_ok(mlrdd_solver_set_boundary(solver, "bottom", MLRDD_BOUNDARY_PRESSURE, -0.3));
    assert_ok(mlrdd_solver_add_source(solver, "roots", MLRDD_SOURCE_VOLUMETRIC, "upper"));
    assert_ok(mlrdd_solver_set_value(solver, "roots", "value", -0.1));
    assert_ok(mlrdd_solver_add_plane(solver, "plane", 0.6));
    assert_ok(mlrdd_solver_add_zone(solver, "zone", "upper"));
    assert_ok(mlrdd_solver_advance_to(solver, 0.02));
    assert_true(budget_of(solver, "top", MLRDD_BUDGET_PONDED) > 0);
    return solver;
}

static void read_all(mlrdd_solver *solver, readings *all)
{
    static const char *const conditions[] = {"top", "bottom", "roots"};
    double *next = all->at;
    for (mlrdd_field field = 0; field <= MLRDD_FIELD_FACE_VOLUME; field++) {
        if (field == MLRDD_FIELD_INTERFACE_ROBIN || field == MLRDD_FIELD_INTERFACE_DATA)
            continue;
        const reals values = field_of(solver, field);
        memcpy(next, values.at, (size_t)values.count * sizeof *next);
        next += values.count;
    }
    for (mlrdd_scalar scalar = 0; scalar <= MLRDD_SCALAR_STOPPING_VALUE; scalar++)
        *next++ = scalar_of(solver, scalar);
    for (mlrdd_counter counter = 0; counter <= MLRDD_COUNTER_CONDITIONS; counter++)
        *next++ = (double)counter_of(solver, counter);
    for (int i = 0; i < COUNT_OF(conditions); i++)
        for (mlrdd_budget term = 0; term <= MLRDD_BUDGET_SHORTFALL; term++)
            *next++ = budget_of(solver, conditions[i], term);
    for (mlrdd_budget term = 0; term <= MLRDD_BUDGET_RATE; term++)
        assert_ok(mlrdd_solver_get_plane(solver, "plane", term, next++));
    for (mlrdd_zone_term term = 0; term <= MLRDD_ZONE_SOURCE_OUT; term++)
        assert_ok(mlrdd_solver_get_zone(solver, "zone", term, next++));
    all->count = (int)(next - all->at);
}

static bool reads_as(mlrdd_solver *solver, const readings *before)
{
    static readings now;
    read_all(solver, &now);
    return now.count == before->count &&
           memcmp(now.at, before->at, (size_t)now.count * sizeof *now.at) == 0;
}

static void set_head(mlrdd_solver *solver, double head)
{
    assert_ok(mlrdd_solver_set_value(solver, "bottom", "value", head));
}

static void trials_leave_no_trace(int dimension, const char *method)
{
    static readings start, run, replay;
    double slopes[MOST_VALUES];
    mlrdd_solver *solver = make_storm(dimension, method);
    read_all(solver, &start);
    assert_ok(mlrdd_solver_begin_trial(solver));
    assert_true(reads_as(solver, &start));
    assert_ok(mlrdd_solver_advance_to(solver, 0.03));
    read_all(solver, &run);
    assert_ok(mlrdd_solver_get_trial_slopes(solver, NULL, "bottom", 0, MOST_VALUES, slopes));
    assert_true(reads_as(solver, &run));
    assert_ok(mlrdd_solver_replay_trial(solver));
    read_all(solver, &replay);

    set_head(solver, -0.1);
    assert_ok(mlrdd_solver_replay_trial(solver));
    assert_false(reads_as(solver, &replay));
    set_head(solver, -0.3);
    assert_ok(mlrdd_solver_replay_trial(solver));
    assert_true(reads_as(solver, &replay));

    assert_ok(mlrdd_solver_fill(solver, MLRDD_FIELD_PRESSURE, -0.5));
    assert_ok(mlrdd_solver_step(solver, 1e-4));
    assert_ok(mlrdd_solver_fill(solver, MLRDD_FIELD_PRESSURE, -0.6));
    assert_ok(mlrdd_solver_rewind_trial(solver));
    assert_true(reads_as(solver, &start));
    assert_ok(mlrdd_solver_advance_to(solver, 0.03));
    assert_true(reads_as(solver, &run));
    assert_ok(mlrdd_solver_reject_trial(solver));
    assert_true(reads_as(solver, &start));
    assert_ok(mlrdd_solver_advance_to(solver, 0.03));
    assert_true(reads_as(solver, &run));
    mlrdd_solver_destroy(solver);
}

static void outflow_is_what_crossed_since_the_start(void **state)
{
    (void)state;
    mlrdd_solver *solver = make_storm(2, "scheme=auto");
    reals all = field_of(solver, MLRDD_FIELD_FACE_VOLUME), crossed = all;
    const double before = budget_of(solver, "bottom", MLRDD_BUDGET_NET);
    double volumes[4], sum = 0;
    int64_t faces[4], count;
    assert_ok(mlrdd_solver_begin_trial(solver));
    assert_ok(mlrdd_solver_advance_to(solver, 0.03));
    assert_ok(mlrdd_solver_step(solver, 0.01));
    const int64_t steps = counter_of(solver, MLRDD_COUNTER_STEPS);
    set_head(solver, -0.4);
    assert_ok(mlrdd_solver_replay_trial(solver));
    assert_int_equal(counter_of(solver, MLRDD_COUNTER_STEPS), steps);
    assert_near(scalar_of(solver, MLRDD_SCALAR_TIME), 0.03 + 0.01, 0);

    const reals after = field_of(solver, MLRDD_FIELD_FACE_VOLUME);
    for (int64_t face = 0; face < all.count; face++)
        crossed.at[face] = after.at[face] - crossed.at[face];
    assert_ok(mlrdd_solver_get_trial_outflow(solver, NULL, all.count, all.at));
    assert_alike(all, crossed, 1e-16);
    assert_ok(mlrdd_solver_get_condition_size(solver, "bottom", &count));
    assert_int_equal(count, 4);
    assert_ok(mlrdd_solver_get_condition_members(solver, "bottom", 4, faces));
    assert_ok(mlrdd_solver_get_trial_outflow(solver, "bottom", 4, volumes));
    for (int i = 0; i < 4; i++) {
        assert_true(volumes[i] > 0 && volumes[i] == all.at[faces[i]]);
        sum += volumes[i];
    }
    assert_ok(mlrdd_solver_accept_trial(solver));
    assert_near(before - budget_of(solver, "bottom", MLRDD_BUDGET_NET), sum, 1e-16);
    mlrdd_solver_destroy(solver);
}

/* From z = 0 up, at rest over a water table, which "bottom" holds. */
static mlrdd_solver *make_column(mlrdd_material *soil, double height, int64_t cells, double table)
{
    mlrdd_mesh *mesh;
    double pressure[MOST_VALUES];
    assert_ok(mlrdd_mesh_create_box(1, (double[]){0}, &height, &cells, &mesh));
    mlrdd_solver *solver = make_solver(mesh, soil, "tolerance=auto");
    for (int64_t i = 0; i < cells; i++)
        pressure[i] = table - ((double)i + 0.5) * height / (double)cells;
    assert_ok(mlrdd_solver_set_field(solver, MLRDD_FIELD_PRESSURE, cells, pressure));
    assert_ok(mlrdd_solver_set_boundary(solver, "bottom", MLRDD_BOUNDARY_PRESSURE, table));
    return solver;
}

static double slope_of(mlrdd_solver *solver, const char *boundary, const char *raised)
{
    double slope;
    assert_ok(mlrdd_solver_get_trial_slopes(solver, boundary, raised, 0, 1, &slope));
    return slope;
}

static int swelling_head(void *user, double time, double step, int64_t n, const int64_t *faces,
                         const double *centers, double *values)
{
    (void)user, (void)step, (void)n, (void)faces, (void)centers;
    values[0] = 5 + time;
    return 0;
}

/* Saturated soil of conductance K / height = 1/2, in series with a river's bed of 3. */
static void slopes_follow_darcys_law(void **state)
{
    (void)state;
    mlrdd_solver *solver = make_column(make_soil(), 2, 10, 5);
    double head;
    assert_ok(mlrdd_solver_set_boundary(solver, "top", MLRDD_BOUNDARY_RIVER, 6));
    assert_ok(mlrdd_solver_set_value(solver, "top", "conductance", 3));
    assert_ok(
        mlrdd_solver_set_value_callback(solver, "bottom", "value", swelling_head, NULL, NULL));
    assert_ok(mlrdd_solver_begin_trial(solver));
    assert_ok(mlrdd_solver_advance_to(solver, 0.7));
    const double exact = 0.7 / (2 + 1.0 / 3);
    assert_relative(slope_of(solver, "bottom", "bottom"), -exact, 1e-7);
    assert_relative(slope_of(solver, "top", "bottom"), exact, 1e-7);
    assert_relative(slope_of(solver, "bottom", "top"), exact, 1e-7);
    assert_ok(mlrdd_solver_get_value_array(solver, "bottom", "value", 1, &head));
    assert_near(head, 5.7, 1e-15);
    assert_ok(mlrdd_solver_get_value_array(solver, "top", "level", 1, &head));
    assert_near(head, 6, 0);
    mlrdd_solver_destroy(solver);
}

/* A deep elastic soil takes 2 sqrt(K S t / pi) for each unit that the head jumps. */
static void the_slope_follows_diffusion(void **state)
{
    (void)state;
    const double storage = 0.01, time = 1e-3;
    mlrdd_material *soil = make_soil();
    assert_ok(mlrdd_material_set_parameter(soil, "specific_storage", storage));
    mlrdd_solver *solver = make_column(soil, 2, 400, 3);
    assert_ok(mlrdd_solver_set_option_number(solver, "step", time / 500));
    assert_ok(mlrdd_solver_begin_trial(solver));
    assert_ok(mlrdd_solver_advance_to(solver, time));
    assert_relative(slope_of(solver, "bottom", "bottom"), -2 * sqrt(storage * time / pi), 1e-3);
    mlrdd_solver_destroy(solver);
}

/* Given time to settle, a column stores the water that its top lacks of saturation. */
static void the_slope_tends_to_the_specific_yield(void **state)
{
    (void)state;
    mlrdd_solver *solver = make_column(make_soil(), 2, 400, 0.8025);
    assert_ok(mlrdd_solver_begin_trial(solver));
    for (int i = 0; i < 20; i++)
        assert_ok(mlrdd_solver_step(solver, 5));
    assert_relative(slope_of(solver, "bottom", "bottom"),
                    -0.4 * (1 - exp(-SOIL_ALPHA * (2 - 0.8025))), 1e-4);
    mlrdd_solver_destroy(solver);
}

static double replayed_outflow(mlrdd_solver *solver, double head)
{
    double volume;
    set_head(solver, head);
    assert_ok(mlrdd_solver_replay_trial(solver));
    assert_ok(mlrdd_solver_get_trial_outflow(solver, "bottom", 1, &volume));
    return volume;
}

/* A day's trial under rain, at default settings, in which the water table falls by five cells. */
static mlrdd_solver *make_falling_table(const char *soil_name)
{
    mlrdd_material *soil;
    assert_ok(mlrdd_material_create_soil(soil_name, 1, 86400, &soil));
    mlrdd_solver *solver = make_column(soil, 2, 100, 1);
    assert_ok(mlrdd_solver_set_boundary(solver, "top", MLRDD_BOUNDARY_ATMOSPHERE, 0.02));
    assert_ok(mlrdd_solver_advance_to(solver, 3));
    set_head(solver, 0.9);
    assert_ok(mlrdd_solver_begin_trial(solver));
    assert_ok(mlrdd_solver_advance_to(solver, 4));
    return solver;
}

/* The derivatives at many heads must add up to the change in outflow between the first head and the
 * last, but for what the solver's tolerance leaves of the day's rain. */
static void derivatives_integrate_to_the_outflow(void **state)
{
    static const char *const soils[] = {"sand", "sandy_loam", "loam", "silt_loam", "clay"};
    enum { HEADS = 40 };
    const double lowest = 0.9, spacing = 1e-4;
    (void)state;
    for (int i = 0; i < COUNT_OF(soils); i++) {
        mlrdd_solver *solver = make_falling_table(soils[i]);
        double integral = 0;
        for (int k = 0; k < HEADS; k++) {
            set_head(solver, lowest + (k + 0.5) * spacing);
            integral += spacing * slope_of(solver, "bottom", "bottom");
        }
        const double change =
            replayed_outflow(solver, lowest + HEADS * spacing) - replayed_outflow(solver, lowest);
        assert_near(integral, change, 1e-2 * fabs(change) + 1e-5 * 0.02);
        mlrdd_solver_destroy(solver);
    }
}

/* In a fine soil the derivative ripples as the water table passes the faces. */
static void a_span_of_one_cell_smooths_the_slope(void **state)
{
    (void)state;
    mlrdd_solver *solver = make_falling_table("silt_loam");
    double first = 0, slope;
    for (int k = 0; k < 10; k++) {
        set_head(solver, 0.9 + 0.002 * k);
        assert_ok(mlrdd_solver_get_trial_slopes(solver, "bottom", "bottom", 0.02, 1, &slope));
        first = k ? first : slope;
        assert_true(slope < 0);
        assert_relative(slope, first, 0.02);
    }
    mlrdd_solver_destroy(solver);
}

/* Refuses a step that is longer than its limit. */
static int fussy_head(void *longest, double time, double step, int64_t n, const int64_t *faces,
                      const double *centers, double *values)
{
    (void)time, (void)n, (void)faces, (void)centers;
    values[0] = 0.5;
    return step > *(double *)longest;
}

static void a_replay_splits_steps_that_fail(void **state)
{
    (void)state;
    double longest = 1, slopes[2];
    for (int splits = 0; splits < 2; splits++) {
        mlrdd_solver *solver = make_column(make_soil(), 2, 20, 1);
        longest = 1;
        assert_ok(
            mlrdd_solver_set_value_callback(solver, "bottom", "value", fussy_head, &longest, NULL));
        assert_ok(mlrdd_solver_set_option(solver, "step", splits ? "1" : "0.25"));
        assert_ok(mlrdd_solver_begin_trial(solver));
        assert_ok(mlrdd_solver_advance_to(solver, 1));
        longest = 0.3;
        assert_ok(mlrdd_solver_replay_trial(solver));
        assert_int_equal(counter_of(solver, MLRDD_COUNTER_STEPS), 4);
        slopes[splits] = slope_of(solver, "bottom", "bottom");

        longest = 0;
        assert_fails(mlrdd_solver_get_trial_slopes(solver, "bottom", "bottom", 0, 1, slopes),
                     MLRDD_ERROR_CALLBACK, "value of 'bottom'");
        assert_near(scalar_of(solver, MLRDD_SCALAR_TIME), 1, 0);
        assert_fails(mlrdd_solver_replay_trial(solver), MLRDD_ERROR_CALLBACK, "value of 'bottom'");
        assert_near(scalar_of(solver, MLRDD_SCALAR_TIME), 0, 0);
        longest = 1;
        assert_ok(mlrdd_solver_replay_trial(solver));
        assert_int_equal(counter_of(solver, MLRDD_COUNTER_STEPS), splits ? 1 : 4);
        mlrdd_solver_destroy(solver);
    }
    assert_relative(slopes[1], slopes[0], 1e-5);
}

static void misuse_is_refused(void **state)
{
    (void)state;
    mlrdd_solver *solver = make_wetting(2, make_soil(), "scheme=auto");
    const mlrdd_status order = MLRDD_ERROR_STATE, argument = MLRDD_ERROR_ARGUMENT;
    double values[4];
    assert_fails(mlrdd_solver_begin_trial(NULL), argument, "solver is NULL");
    assert_fails(mlrdd_solver_rewind_trial(solver), order, "no trial is open");
    assert_fails(mlrdd_solver_replay_trial(solver), order, "no trial is open");
    assert_fails(mlrdd_solver_accept_trial(solver), order, "no trial is open");
    assert_fails(mlrdd_solver_reject_trial(solver), order, "no trial is open");
    assert_fails(mlrdd_solver_get_trial_outflow(solver, "top", 4, values), order, "no trial");

    assert_ok(mlrdd_solver_begin_trial(solver));
    assert_fails(mlrdd_solver_begin_trial(solver), order, "a trial is open");
    assert_fails(mlrdd_solver_replay_trial(solver), order, "no step");
    assert_fails(mlrdd_solver_get_trial_slopes(solver, "top", "bottom", 0, 4, values), order,
                 "start");
    assert_fails(mlrdd_solver_set_option(solver, "scheme", "picard"), order, "a trial is open");
    assert_fails(mlrdd_solver_set_time(solver, 1), order, "a trial is open");
    assert_fails(mlrdd_solver_solve_steady(solver), order, "a trial is open");
    assert_fails(mlrdd_solver_add_plane(solver, "late", 0.5), order, "a trial is open");
    assert_fails(mlrdd_solver_add_source(solver, "late", MLRDD_SOURCE_VOLUMETRIC, NULL), order,
                 "a trial is open");

    assert_ok(mlrdd_solver_begin_step(solver, STEP));
    assert_fails(mlrdd_solver_rewind_trial(solver), order, "a step is open");
    assert_fails(mlrdd_solver_get_value_array(solver, "top", "value", 4, values), order, "step");
    converge(solver);
    assert_ok(mlrdd_solver_accept_step(solver));
    assert_fails(mlrdd_solver_get_trial_outflow(solver, "top", 3, values), argument, "4");
    assert_fails(mlrdd_solver_get_trial_outflow(solver, "roots", 4, values), argument, "a source");
    assert_fails(mlrdd_solver_get_trial_slopes(solver, "top", "top", 0, 4, values), argument,
                 "no head to raise");
    assert_fails(mlrdd_solver_get_trial_slopes(solver, "top", "botom", 0, 4, values), argument,
                 "the nearest is 'bottom'");
    assert_fails(mlrdd_solver_get_trial_slopes(solver, "top", "bottom", -1, 4, values), argument,
                 "the span is -1");
    assert_ok(mlrdd_solver_get_trial_slopes(solver, "bottom", "bottom", 0, 4, values));
    mlrdd_solver_destroy(solver);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        METHOD_TEST(trials_leave_no_trace),
        cmocka_unit_test(outflow_is_what_crossed_since_the_start),
        cmocka_unit_test(slopes_follow_darcys_law),
        cmocka_unit_test(the_slope_follows_diffusion),
        cmocka_unit_test(the_slope_tends_to_the_specific_yield),
        cmocka_unit_test(derivatives_integrate_to_the_outflow),
        cmocka_unit_test(a_span_of_one_cell_smooths_the_slope),
        cmocka_unit_test(a_replay_splits_steps_that_fail),
        cmocka_unit_test(misuse_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

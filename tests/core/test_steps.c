/* A step's life, and what a host may change during it and after it. */
#include "fixture.h"

static void iterate(mlrdd_solver *solver, int count)
{
    for (int converged; count > 0; count--)
        assert_ok(mlrdd_solver_iterate(solver, &converged));
}

static void a_rejected_step_leaves_no_trace(int dimension, const char *method)
{
    for (int earlier = 0; earlier < 2; earlier++) {
        mlrdd_solver *solver = make_wetting(dimension, make_soil(), method);
        mlrdd_solver *untouched = make_wetting(dimension, make_soil(), method);
        take_steps(solver, earlier);
        take_steps(untouched, earlier);
        assert_ok(mlrdd_solver_begin_step(solver, 5 * STEP));
        iterate(solver, 2);
        assert_ok(mlrdd_solver_fill(solver, MLRDD_FIELD_PRESSURE, -0.6));
        assert_ok(mlrdd_solver_set_value(solver, "top", "value", 0.2));
        iterate(solver, 1);
        assert_near(scalar_of(solver, MLRDD_SCALAR_STEP), 5 * STEP, 0);
        assert_near(scalar_of(solver, MLRDD_SCALAR_TIME), earlier * STEP, 0);
        assert_true(largest_difference(field_of(solver, MLRDD_FIELD_PRESSURE),
                                       field_of(untouched, MLRDD_FIELD_PRESSURE)) > 1e-3);
        assert_ok(mlrdd_solver_reject_step(solver));
        assert_ok(mlrdd_solver_set_value(solver, "top", "value", 0.6));
        assert_same_bits(solver, untouched);
        assert_int_equal(counter_of(solver, MLRDD_COUNTER_REJECTED_STEPS), 1);
        assert_alike(finish(solver, 1), finish(untouched, 1), 1e-8);
    }
}

static void reading_between_iterations_changes_no_bit(int dimension, const char *method)
{
    mlrdd_solver *watched = make_wetting(dimension, make_soil(), method);
    mlrdd_solver *plain = make_wetting(dimension, make_soil(), method);
    for (int step = 0; step < 2; step++) {
        assert_ok(mlrdd_solver_begin_step(watched, STEP));
        for (int converged = 0; !converged;) {
            for (mlrdd_field field = 0; field <= MLRDD_FIELD_TRANSPORT_WATER; field++)
                field_of(watched, field);
            assert_ok(mlrdd_solver_iterate(watched, &converged));
            for (mlrdd_scalar scalar = 0; scalar <= MLRDD_SCALAR_LINEAR_SECONDS; scalar++)
                assert_true(scalar_of(watched, scalar) >= 0);
        }
        assert_ok(mlrdd_solver_accept_step(watched));
    }
    take_steps(plain, 2);
    assert_same_bits(watched, plain);
    mlrdd_solver_destroy(watched);
    mlrdd_solver_destroy(plain);
}

static void only_the_last_values_of_a_step_count(int dimension, const char *method)
{
    static const mlrdd_field settable[] = {MLRDD_FIELD_PRESSURE, MLRDD_FIELD_FACE_PRESSURE,
                                           MLRDD_FIELD_FACE_FLUX};
    const reals expected = finish(make_wetting(dimension, make_soil(), method), 2);
    for (int i = 0; i < COUNT_OF(settable); i++) {
        mlrdd_solver *solver = make_wetting(dimension, make_soil(), method);
        assert_ok(mlrdd_solver_set_value(solver, "bottom", "value", -0.7));
        assert_ok(mlrdd_solver_set_value(solver, "roots", "value", 0.3));
        assert_ok(mlrdd_solver_begin_step(solver, STEP));
        converge(solver);
        assert_ok(mlrdd_solver_set_boundary(solver, "bottom", MLRDD_BOUNDARY_PRESSURE, -1.1));
        iterate(solver, 1);
        assert_ok(mlrdd_solver_set_value(solver, "roots", "value", -0.1));
        const double guess = settable[i] == MLRDD_FIELD_FACE_FLUX ? 0.01 : -0.75;
        assert_ok(mlrdd_solver_fill(solver, settable[i], guess));
        assert_near(field_of(solver, settable[i]).at[3], guess, 0);
        converge(solver);
        assert_ok(mlrdd_solver_accept_step(solver));
        assert_near(scalar_of(solver, MLRDD_SCALAR_BALANCE_ERROR), 0, 1e-9);
        assert_alike(finish(solver, 1), expected, 1e-8);
    }
}

static void options_may_change_between_steps(int dimension, const char *method)
{
    static const char *const changes[] = {"scheme=mlrdd subdomains=3",
                                          "threads=2 subdomains=materials", "subdomains=regions",
                                          "scheme=newton", "scheme=lscheme"};
    mlrdd_solver *solver = make_wetting(dimension, make_soil(), method);
    for (int i = 0; i < COUNT_OF(changes); i++) {
        take_steps(solver, 1);
        const reals before = field_of(solver, MLRDD_FIELD_PRESSURE);
        set_options(solver, changes[i]);
        assert_ok(mlrdd_solver_prepare(solver));
        assert_alike(field_of(solver, MLRDD_FIELD_PRESSURE), before, 0);
    }
    assert_near(scalar_of(solver, MLRDD_SCALAR_BALANCE_ERROR), 0, 1e-9);
    assert_alike(finish(solver, 1),
                 finish(make_wetting(dimension, make_soil(), method), COUNT_OF(changes) + 1), 1e-8);
}

/* In either order of calls. */
static void copy_pressures(mlrdd_solver *from, mlrdd_solver *to, int faces_first)
{
    for (int i = 0; i < 2; i++) {
        const mlrdd_field field =
            i == faces_first ? MLRDD_FIELD_PRESSURE : MLRDD_FIELD_FACE_PRESSURE;
        const reals values = field_of(from, field);
        assert_ok(mlrdd_solver_set_field(to, field, values.count, values.at));
    }
}

static void a_changed_problem_goes_on_like_a_new_one(int dimension, const char *method)
{
    mlrdd_material *other = make_law(&(law_values){"gardner", {{"alpha", 1}, {"theta_s", 0.3}}});
    mlrdd_solver *solvers[2];
    for (int i = 0; i < 2; i++)
        solvers[i] = make_wetting(dimension, make_soil(), method);
    take_steps(solvers[0], 2);
    copy_pressures(solvers[0], solvers[1], dimension % 2);
    for (int i = 0; i < 2; i++) {
        assert_ok(
            mlrdd_solver_set_material_on_cells(solvers[i], 3, (const int64_t[]){1, 7, 4}, other));
        assert_ok(mlrdd_solver_set_boundary(solvers[i], "top", MLRDD_BOUNDARY_PRESSURE, -0.4));
        assert_ok(mlrdd_solver_set_boundary(solvers[i], "bottom", MLRDD_BOUNDARY_INFLOW, -0.1));
        assert_ok(mlrdd_solver_add_source(solvers[i], "leak", MLRDD_SOURCE_VOLUMETRIC, "lower"));
        assert_ok(mlrdd_solver_set_value(solvers[i], "leak", "value", 0.2));
    }
    mlrdd_material_destroy(other);
    assert_alike(finish(solvers[0], 2), finish(solvers[1], 2), 1e-8);
}

static int rain_of_the_time(void *user, double time, double step, int64_t n, const int64_t *faces,
                            const double *centers, double *values)
{
    (void)user, (void)faces, (void)centers;
    for (int64_t i = 0; i < n; i++)
        values[i] = time - step / 2 - 10;
    return 0;
}

static void fixed_steps_land_on_the_goal(int dimension, const char *method)
{
    mlrdd_solver *solver = make_wetting(dimension, make_soil(), method);
    set_options(solver, "step=0.1");
    assert_ok(mlrdd_solver_set_time(solver, 10));
    assert_ok(
        mlrdd_solver_set_value_callback(solver, "top", "value", rain_of_the_time, NULL, NULL));
    assert_ok(mlrdd_solver_step_toward(solver, 10.3));
    assert_near(scalar_of(solver, MLRDD_SCALAR_TIME), 10.1, 1e-14);
    assert_ok(mlrdd_solver_advance_to(solver, 10.3));
    assert_ok(mlrdd_solver_advance_to(solver, 10.35));
    assert_near(scalar_of(solver, MLRDD_SCALAR_TIME), 10.35, 0);
    assert_int_equal(counter_of(solver, MLRDD_COUNTER_STEPS), 4);
    assert_near(budget_of(solver, "top", MLRDD_BUDGET_NET), 0.35 * 0.35 / 2, 1e-12);
    mlrdd_solver_destroy(solver);
}

typedef struct watcher {
    mlrdd_solver *solver;
    mlrdd_message kind;
    double after;
} watcher;

static int interrupt_once(void *user, mlrdd_message kind, const char *text)
{
    watcher *watch = user;
    assert_true(*text);
    assert_fails(mlrdd_solver_step(watch->solver, STEP), MLRDD_ERROR_STATE, "callback");
    assert_fails(mlrdd_solver_fill(watch->solver, MLRDD_FIELD_PRESSURE, 0), MLRDD_ERROR_STATE,
                 "callback");
    if (kind != watch->kind || scalar_of(watch->solver, MLRDD_SCALAR_TIME) < watch->after)
        return 0;
    watch->after = HUGE_VAL;
    return 1;
}

static void an_interrupted_solve_can_go_on(int dimension, const char *method)
{
    const reals expected = finish(make_wetting(dimension, make_soil(), method), 3);
    for (mlrdd_message kind = MLRDD_MESSAGE_STEP; kind <= MLRDD_MESSAGE_ITERATION; kind++) {
        watcher watch = {make_wetting(dimension, make_soil(), method), kind, STEP};
        assert_ok(mlrdd_solver_set_option_number(watch.solver, "step", STEP));
        assert_ok(mlrdd_solver_set_message_callback(watch.solver, interrupt_once, &watch, NULL));
        assert_fails(mlrdd_solver_advance_to(watch.solver, 3 * STEP), MLRDD_INTERRUPTED,
                     "interrupt");
        assert_near(scalar_of(watch.solver, MLRDD_SCALAR_TIME), STEP, 0);
        assert_ok(mlrdd_solver_advance_to(watch.solver, 3 * STEP));
        assert_alike(finish(watch.solver, 0), expected, 1e-8);
    }
}

static void a_request_to_stop_goes_with_its_callback(void **state)
{
    (void)state;
    watcher watch = {make_wetting(1, make_soil(), ""), MLRDD_MESSAGE_STEP, 0};
    assert_ok(mlrdd_solver_set_message_callback(watch.solver, interrupt_once, &watch, NULL));
    assert_ok(mlrdd_solver_step(watch.solver, STEP));
    assert_fails(mlrdd_solver_step(watch.solver, STEP), MLRDD_INTERRUPTED, "interrupt");
    watch.after = 0;
    assert_ok(mlrdd_solver_step(watch.solver, STEP));
    assert_ok(mlrdd_solver_set_message_callback(watch.solver, NULL, NULL, NULL));
    assert_ok(mlrdd_solver_step(watch.solver, STEP));
    mlrdd_solver_destroy(watch.solver);
}

static void a_step_that_does_not_converge_can_be_retried(int dimension, const char *method)
{
    int converged;
    mlrdd_solver *solver = make_wetting(dimension, make_soil(), method);
    set_options(solver, "max_iterations=1");
    assert_ok(mlrdd_solver_begin_step(solver, STEP));
    iterate(solver, 1);
    assert_fails(mlrdd_solver_iterate(solver, &converged), MLRDD_NOT_CONVERGED, "max_iterations");
    assert_fails(mlrdd_solver_accept_step(solver), MLRDD_ERROR_STATE, "reject");
    assert_fails(mlrdd_solver_iterate(solver, &converged), MLRDD_ERROR_STATE, "reject");
    assert_ok(mlrdd_solver_reject_step(solver));
    assert_ok(mlrdd_solver_set_option(solver, "max_iterations", NULL));
    assert_alike(finish(solver, 1), finish(make_wetting(dimension, make_soil(), method), 1), 1e-8);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        METHOD_TEST(a_rejected_step_leaves_no_trace),
        METHOD_TEST(reading_between_iterations_changes_no_bit),
        METHOD_TEST(only_the_last_values_of_a_step_count),
        METHOD_TEST(options_may_change_between_steps),
        METHOD_TEST(a_changed_problem_goes_on_like_a_new_one),
        METHOD_TEST(fixed_steps_land_on_the_goal),
        METHOD_TEST(an_interrupted_solve_can_go_on),
        cmocka_unit_test(a_request_to_stop_goes_with_its_callback),
        METHOD_TEST(a_step_that_does_not_converge_can_be_retried),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

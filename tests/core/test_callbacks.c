/* Callbacks that fail, and the lives of their user pointers. */
#include "fixture.h"

typedef enum fault { FAILS, REFUSES, GIVES_NAN, GIVES_NOTHING, FAULT_COUNT } fault;

/* Goes wrong in the calls from number `first` to number `last`. */
typedef struct flaky {
    fault fault;
    int calls, first, last;
    int releases;
} flaky;

static int misbehave(flaky *host, int64_t n, double *values, const double *right)
{
    const int call = host->calls++;
    if (call > 100000)
        STOP_TEST("the solver never gives up");
    const bool wrong = call >= host->first && call <= host->last;
    if (wrong && host->fault == GIVES_NOTHING)
        return 0;
    memcpy(values, right, (size_t)n * sizeof *values);
    if (wrong && host->fault == GIVES_NAN)
        values[n - 1] = (double)NAN;
    if (!wrong || host->fault == GIVES_NAN)
        return 0;
    mlrdd_set_last_error("the host's reason");
    return host->fault == FAILS ? -1 : 1;
}

static int flaky_law(void *user, int64_t n, const double *pressure, double *value, double *slope)
{
    double right[MOST_VALUES];
    exponential_law(NULL, n, pressure, right, slope);
    return misbehave(user, n, value, right);
}

static int flaky_rain(void *user, double time, double step, int64_t n, const int64_t *faces,
                      const double *centers, double *values)
{
    double right[MOST_VALUES];
    (void)time, (void)step, (void)faces, (void)centers;
    for (int64_t i = 0; i < n; i++)
        right[i] = 0.6;
    return misbehave(user, n, values, right);
}

static mlrdd_solver *make_flaky(flaky *host, const char *method)
{
    mlrdd_material *soil;
    assert_ok(mlrdd_material_create(flaky_law, flaky_law, host, &soil));
    assert_ok(mlrdd_material_set_permeability_argument(soil, MLRDD_ARGUMENT_PRESSURE));
    assert_ok(mlrdd_material_set_porosity(soil, 0.4));
    mlrdd_solver *solver = make_wetting(1, soil, method);
    set_options(solver, strstr(method, "mlrdd") ? "tolerance=1e-7 subdomains=2" : "tolerance=1e-7");
    assert_ok(mlrdd_solver_set_value_callback(solver, "top", "value", flaky_rain, host, NULL));
    return solver;
}

/* By iterations, since mlrdd_solver_step may answer a refusal with shorter steps. */
static mlrdd_status try_step(mlrdd_solver *solver)
{
    mlrdd_status status = mlrdd_solver_begin_step(solver, STEP);
    for (int converged = 0; status == MLRDD_OK && !converged;)
        status = mlrdd_solver_iterate(solver, &converged);
    return status == MLRDD_OK ? mlrdd_solver_accept_step(solver) : status;
}

static reals finish_despite(flaky *host, const char *method)
{
    static const char *const words[] = {"the host's reason", "the host's reason", "NaN", "NaN"};
    mlrdd_solver *solver = make_flaky(host, method);
    int failures = 0;
    while (counter_of(solver, MLRDD_COUNTER_STEPS) < 2) {
        const mlrdd_status status = try_step(solver);
        if (status == MLRDD_OK)
            continue;
        assert_fails(status, MLRDD_ERROR_CALLBACK, words[host->fault]);
        assert_int_equal(++failures, 1);
        assert_ok(mlrdd_solver_reject_step(solver));
    }
    if (host->fault == FAILS && host->first < host->calls && failures == 0)
        STOP_TEST("the failure of call %d went unreported with %s", host->first, method);
    assert_near(scalar_of(solver, MLRDD_SCALAR_BALANCE_ERROR), 0, 1e-6);
    return finish(solver, 0);
}

static void each_call_may_go_wrong(void **state)
{
    (void)state;
    for (int i = 0; i < METHOD_COUNT; i++) {
        flaky sound = {.first = INT32_MAX};
        const reals expected = finish_despite(&sound, methods[i]);
        for (int call = 0; call < sound.calls; call++)
            for (fault kind = 0; kind < FAULT_COUNT; kind++) {
                const double error = largest_difference(
                    finish_despite(&(flaky){.fault = kind, .first = call, .last = call},
                                   methods[i]),
                    expected);
                if (error > 1e-6)
                    STOP_TEST("fault %d in call %d with %s leaves an error of %g", (int)kind, call,
                              methods[i], error);
            }
    }
}

static void a_lasting_fault_stops_the_solve_at_the_last_step(void **state)
{
    (void)state;
    for (int i = 0; i < METHOD_COUNT; i++)
        for (fault kind = 0; kind < FAULT_COUNT; kind++) {
            flaky host = {.fault = kind, .first = INT32_MAX, .last = INT32_MAX};
            mlrdd_solver *solver = make_flaky(&host, methods[i]);
            take_steps(solver, 1);
            const reals before = field_of(solver, MLRDD_FIELD_WATER_CONTENT);
            host.first = host.calls + 3;
            assert_fails(mlrdd_solver_step(solver, STEP), MLRDD_ERROR_CALLBACK, "callback");
            assert_fails(mlrdd_solver_advance_to(solver, 1), MLRDD_ERROR_CALLBACK, "callback");
            assert_alike(field_of(solver, MLRDD_FIELD_WATER_CONTENT), before, 0);
            host.last = 0;
            assert_alike(finish(solver, 1), finish(make_wetting(1, make_soil(), methods[i]), 2),
                         1e-6);
        }
}

static int constant_law(void *user, int64_t n, const double *argument, double *value, double *slope)
{
    const double *constants = user;
    (void)argument;
    for (int64_t i = 0; i < n; i++) {
        value[i] = constants[0];
        if (slope)
            slope[i] = constants[1];
    }
    return 0;
}

static void impossible_values_are_named(void **state)
{
    (void)state;
    double constants[][2] = {{1.5, 0}, {-0.1, 0}, {HUGE_VAL, 0}, {0.5, -1}};
    for (int i = 0; i < COUNT_OF(constants); i++) {
        mlrdd_material *soil;
        assert_ok(mlrdd_material_create(constant_law, identity_law, constants[i], &soil));
        mlrdd_solver *solver = make_wetting(2, soil, "subdomains=3 threads=2");
        assert_fails(mlrdd_solver_step(solver, STEP), MLRDD_ERROR_CALLBACK,
                     "saturation callback gave the impossible");
        mlrdd_solver_destroy(solver);
    }
}

static void count_release(void *user)
{
    ((flaky *)user)->releases++;
}

static int stay_quiet(void *user, mlrdd_message kind, const char *text)
{
    (void)user, (void)kind, (void)text;
    return 0;
}

static void destroy_in_order(int order)
{
    flaky laws = {.first = INT32_MAX};
    mlrdd_mesh *mesh = make_mesh(2, 0);
    mlrdd_material *soil;
    mlrdd_partition *partition;
    mlrdd_solver *solver;
    assert_ok(mlrdd_material_create(flaky_law, identity_law, &laws, &soil));
    assert_ok(mlrdd_material_set_destructor(soil, count_release));
    assert_ok(mlrdd_partition_create_balanced(mesh, 2, &partition));
    assert_ok(mlrdd_solver_create(mesh, partition, &solver));
    assert_ok(mlrdd_solver_set_material(solver, "lower", soil));
    assert_ok(mlrdd_solver_set_material(solver, "upper", soil));
    describe_wetting(solver);
    for (int turn = 0; turn < 4; turn++, order /= 4) {
        assert_int_equal(laws.releases, !soil && !solver);
        if (solver)
            take_steps(solver, 1);
        if (order % 4 == 0)
            mlrdd_mesh_destroy(mesh);
        else if (order % 4 == 1)
            mlrdd_partition_destroy(partition);
        else if (order % 4 == 2) {
            mlrdd_material_destroy(soil);
            soil = NULL;
        } else {
            mlrdd_solver_destroy(solver);
            solver = NULL;
        }
    }
    assert_int_equal(laws.releases, 1);
}

static void handles_are_destroyed_in_any_order(void **state)
{
    (void)state;
    for (int order = 0; order < 256; order++)
        if ((1 << order % 4 | 1 << order / 4 % 4 | 1 << order / 16 % 4 | 1 << order / 64) == 15)
            destroy_in_order(order);
}

static void each_user_pointer_is_released_once(void **state)
{
    (void)state;
    enum { REPLACED, OVERWRITTEN, REFUSED, KEPT, REMOVED, LISTENING, HOST_COUNT };
    flaky hosts[HOST_COUNT];
    mlrdd_solver *solver = make_wetting(1, make_soil(), "");
    for (int i = 0; i < HOST_COUNT; i++)
        hosts[i] = (flaky){.first = INT32_MAX};
    for (int i = REPLACED; i <= KEPT; i++) {
        const mlrdd_status status = mlrdd_solver_set_value_callback(
            solver, "top", i == REFUSED ? "valeu" : "value", flaky_rain, &hosts[i], count_release);
        assert_int_equal(status, i == REFUSED ? MLRDD_ERROR_ARGUMENT : MLRDD_OK);
        if (i == OVERWRITTEN)
            assert_ok(mlrdd_solver_set_value(solver, "top", "value", 0));
    }
    assert_ok(mlrdd_solver_set_value_callback(solver, "top", "value", flaky_rain, &hosts[KEPT],
                                              count_release));
    assert_ok(
        mlrdd_solver_set_message_callback(solver, stay_quiet, &hosts[REMOVED], count_release));
    assert_ok(mlrdd_solver_set_message_callback(solver, NULL, &hosts[REMOVED], NULL));
    assert_ok(
        mlrdd_solver_set_message_callback(solver, stay_quiet, &hosts[LISTENING], count_release));
    assert_ok(mlrdd_solver_begin_step(solver, STEP));
    assert_int_equal(hosts[KEPT].releases + hosts[LISTENING].releases, 0);
    mlrdd_solver_destroy(solver);
    for (int i = 0; i < HOST_COUNT; i++)
        assert_int_equal(hosts[i].releases, i != REFUSED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_call_may_go_wrong),
        cmocka_unit_test(a_lasting_fault_stops_the_solve_at_the_last_step),
        cmocka_unit_test(impossible_values_are_named),
        cmocka_unit_test(handles_are_destroyed_in_any_order),
        cmocka_unit_test(each_user_pointer_is_released_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

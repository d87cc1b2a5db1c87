/* A resumed run is the unbroken one, and what happens where the problem has changed. */
#include "storm.h"

#define END 0.25

static void check_resuming(int dimension, const char *method, const char *stepping)
{
    /* Before the first step, while the pond rises, at a jump, and while it falls. */
    static const double stops[] = {0, 0.1, STORM_END, 0.16};
    mlrdd_solver *unbroken = make_storm(dimension, method), *resumed[COUNT_OF(stops)];
    set_options(unbroken, stepping);
    for (int i = 0; i < COUNT_OF(stops); i++) {
        assert_ok(mlrdd_solver_advance_to(unbroken, stops[i]));
        assert_ok(mlrdd_solver_write_checkpoint(unbroken, SAVED));
        assert_true(stops[i] != STORM_END || budget_of(unbroken, "top", MLRDD_BUDGET_PONDED) > 0);
        resumed[i] = make_storm(dimension, method);
        set_options(resumed[i], stepping);
        set_options(resumed[i], i % 2 ? "threads=2" : "threads=1");
        assert_ok(mlrdd_solver_read_checkpoint(resumed[i], SAVED));
        for (int earlier = 0; earlier < i; earlier++) {
            assert_ok(mlrdd_solver_advance_to(resumed[earlier], stops[i]));
            assert_ok(mlrdd_solver_skip_checkpoint(resumed[earlier]));
        }
    }
    assert_ok(mlrdd_solver_advance_to(unbroken, END));
    for (int i = 0; i < COUNT_OF(stops); i++) {
        assert_ok(mlrdd_solver_advance_to(resumed[i], END));
        assert_same_storm(resumed[i], unbroken);
        mlrdd_solver_destroy(resumed[i]);
    }
    mlrdd_solver_destroy(unbroken);
}

static void adaptive_steps_resume_bit_for_bit(int dimension, const char *method)
{
    check_resuming(dimension, method, "time_tolerance=0.02");
}

static void fixed_steps_resume_bit_for_bit(int dimension, const char *method)
{
    check_resuming(dimension, method, "step=0.01");
}

static void a_solver_goes_back_to_its_own_checkpoint(int dimension, const char *method)
{
    mlrdd_solver *solvers[2];
    for (int i = 0; i < 2; i++) {
        solvers[i] = make_storm(dimension, method);
        take_steps(solvers[i], 3);
        assert_ok(mlrdd_solver_write_checkpoint(solvers[i], SAVED));
        take_steps(solvers[i], 6);
    }
    assert_ok(mlrdd_solver_read_checkpoint(solvers[1], SAVED));
    assert_near(scalar_of(solvers[1], MLRDD_SCALAR_TIME), 3 * STEP, 1e-15);
    take_steps(solvers[1], 6);
    assert_same_storm(solvers[0], solvers[1]);
    mlrdd_solver_destroy(solvers[0]);
    mlrdd_solver_destroy(solvers[1]);
}

static mlrdd_solver *save_at_storm_end(mlrdd_solver *solver)
{
    assert_ok(mlrdd_solver_advance_to(solver, STORM_END));
    assert_ok(mlrdd_solver_write_checkpoint(solver, SAVED));
    return solver;
}

static void everything_reads_the_same_before_the_next_step(void **state)
{
    (void)state;
    mlrdd_solver *saved = save_at_storm_end(make_storm(2, "")), *resumed = make_storm(2, "");
    assert_ok(mlrdd_solver_read_checkpoint(resumed, SAVED));
    assert_same_storm(saved, resumed);
    mlrdd_solver_destroy(saved);
    mlrdd_solver_destroy(resumed);
}

static void what_was_added_since_starts_at_zero(void **state)
{
    (void)state;
    double terms[MLRDD_ZONE_SOURCE_OUT + 1];
    mlrdd_solver_destroy(save_at_storm_end(make_bare_storm(make_mesh(2, 0), "")));
    mlrdd_solver *solver = make_storm(2, "scheme=mlrdd subdomains=3");
    take_steps(solver, 2);
    assert_ok(mlrdd_solver_read_checkpoint(solver, SAVED));
    assert_near(budget_of(solver, "well", MLRDD_BUDGET_OUT), 0, 0);
    assert_ok(mlrdd_solver_get_plane(solver, "middle", MLRDD_BUDGET_IN, terms));
    assert_near(terms[0], 0, 0);
    assert_ok(mlrdd_solver_advance_to(solver, END));
    for (mlrdd_zone_term term = 0; term <= MLRDD_ZONE_SOURCE_OUT; term++)
        assert_ok(mlrdd_solver_get_zone(solver, "upper", term, &terms[term]));
    assert_near(terms[MLRDD_ZONE_CHANGE],
                terms[MLRDD_ZONE_BOUNDARY_IN] - terms[MLRDD_ZONE_BOUNDARY_OUT] -
                    terms[MLRDD_ZONE_SOURCE_OUT],
                1e-6);
    assert_near(scalar_of(solver, MLRDD_SCALAR_BALANCE_ERROR), 0, 1e-6);
    mlrdd_solver_destroy(solver);
}

static void only_a_condition_that_moved_no_water_may_be_left_out(void **state)
{
    (void)state;
    mlrdd_solver *solver = make_bare_storm(make_mesh(1, 0), ""), *idle = make_storm(1, "");
    mlrdd_solver_destroy(save_at_storm_end(make_storm(1, "")));
    assert_fails(mlrdd_solver_read_checkpoint(solver, SAVED), MLRDD_ERROR_ARGUMENT, "'well'");
    assert_near(scalar_of(solver, MLRDD_SCALAR_TIME), 0, 0);
    assert_ok(mlrdd_solver_set_value(idle, "well", "rate", 0));
    mlrdd_solver_destroy(save_at_storm_end(idle));
    assert_ok(mlrdd_solver_read_checkpoint(solver, SAVED));
    assert_near(scalar_of(solver, MLRDD_SCALAR_TIME), STORM_END, 0);
    mlrdd_solver_destroy(solver);
}

static void a_pond_needs_its_faces(void **state)
{
    (void)state;
    mlrdd_solver_destroy(save_at_storm_end(make_bare_storm(make_mesh(1, 0), "")));
    mlrdd_solver *solver = make_solver(make_mesh(1, 0), make_soil(), "");
    assert_ok(mlrdd_solver_add_boundary(solver, "TOP", MLRDD_BOUNDARY_ATMOSPHERE, "bottom"));
    assert_fails(mlrdd_solver_read_checkpoint(solver, SAVED), MLRDD_ERROR_ARGUMENT,
                 "water stands on 'top'");
    mlrdd_solver_destroy(solver);
}

static void another_soil_keeps_the_balance(void **state)
{
    (void)state;
    mlrdd_solver *saved = save_at_storm_end(make_storm(1, "")), *solver = make_storm(1, "");
    mlrdd_material *soil = make_law(&(law_values){"gardner", {{"alpha", 2}, {"theta_s", 0.3}}});
    assert_ok(mlrdd_solver_set_material(solver, NULL, soil));
    mlrdd_material_destroy(soil);
    assert_ok(mlrdd_solver_read_checkpoint(solver, SAVED));
    assert_true(scalar_of(solver, MLRDD_SCALAR_WATER) < 0.8 * scalar_of(saved, MLRDD_SCALAR_WATER));
    assert_ok(mlrdd_solver_advance_to(solver, END));
    assert_near(scalar_of(solver, MLRDD_SCALAR_BALANCE_ERROR), 0, 1e-6);
    mlrdd_solver_destroy(saved);
    mlrdd_solver_destroy(solver);
}

static void a_spin_up_hands_over_only_its_pressures(void **state)
{
    (void)state;
    mlrdd_solver *saved = save_at_storm_end(make_storm(3, ""));
    mlrdd_solver *solver = make_solver(make_mesh(3, 0), make_soil(), "");
    assert_ok(mlrdd_solver_read_checkpoint_pressures(solver, SAVED));
    for (mlrdd_field field = 0; field <= MLRDD_FIELD_FACE_PRESSURE; field++)
        assert_alike(field_of(solver, field), field_of(saved, field), 0);
    assert_near(scalar_of(solver, MLRDD_SCALAR_TIME), 0, 0);
    assert_int_equal(counter_of(solver, MLRDD_COUNTER_STEPS), 0);
    take_steps(solver, 2);
    assert_near(scalar_of(solver, MLRDD_SCALAR_INITIAL_WATER), scalar_of(saved, MLRDD_SCALAR_WATER),
                0);
    mlrdd_solver_destroy(saved);
    mlrdd_solver_destroy(solver);
}

static void the_hosts_data_comes_back(void **state)
{
    (void)state;
    char text[8] = "";
    int64_t size;
    mlrdd_solver *solver = make_storm(1, "");
    assert_ok(mlrdd_solver_write_checkpoint_with_data(solver, SAVED, 5, "crop"));
    assert_ok(mlrdd_solver_read_checkpoint_data(solver, SAVED, 0, NULL, &size));
    assert_int_equal(size, 5);
    assert_fails(mlrdd_solver_read_checkpoint_data(solver, SAVED, 4, text, &size),
                 MLRDD_ERROR_ARGUMENT, "data");
    assert_ok(mlrdd_solver_read_checkpoint_data(solver, SAVED, 8, text, &size));
    assert_string_equal(text, "crop");
    assert_ok(mlrdd_solver_read_checkpoint(solver, SAVED));
    assert_ok(mlrdd_solver_write_checkpoint(solver, SAVED));
    assert_ok(mlrdd_solver_read_checkpoint_data(solver, SAVED, 8, text, &size));
    assert_int_equal(size, 0);
    mlrdd_solver_destroy(solver);
}

static void misuse_is_refused(void **state)
{
    (void)state;
    mlrdd_solver *solver = make_solver(make_mesh(1, 0), make_soil(), "");
    assert_fails(mlrdd_solver_write_checkpoint(solver, SAVED), MLRDD_ERROR_STATE, "no initial");
    describe_wetting(solver);
    assert_fails(mlrdd_solver_write_checkpoint(solver, NULL), MLRDD_ERROR_ARGUMENT, "NULL");
    assert_fails(mlrdd_solver_write_checkpoint_with_data(solver, SAVED, 1, NULL),
                 MLRDD_ERROR_ARGUMENT, "NULL");
    assert_fails(mlrdd_solver_write_checkpoint(solver, "no/folder"), MLRDD_ERROR_IO, "no/folder");
    assert_fails(mlrdd_solver_read_checkpoint(solver, "absent"), MLRDD_ERROR_IO, "absent");
    assert_ok(mlrdd_solver_begin_step(solver, STEP));
    assert_fails(mlrdd_solver_write_checkpoint(solver, SAVED), MLRDD_ERROR_STATE, "step is open");
    assert_fails(mlrdd_solver_skip_checkpoint(solver), MLRDD_ERROR_STATE, "step is open");
    assert_fails(mlrdd_solver_read_checkpoint(solver, SAVED), MLRDD_ERROR_STATE, "step is open");
    mlrdd_solver_destroy(solver);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        METHOD_TEST(adaptive_steps_resume_bit_for_bit),
        METHOD_TEST(fixed_steps_resume_bit_for_bit),
        METHOD_TEST(a_solver_goes_back_to_its_own_checkpoint),
        cmocka_unit_test(everything_reads_the_same_before_the_next_step),
        cmocka_unit_test(what_was_added_since_starts_at_zero),
        cmocka_unit_test(only_a_condition_that_moved_no_water_may_be_left_out),
        cmocka_unit_test(a_pond_needs_its_faces),
        cmocka_unit_test(another_soil_keeps_the_balance),
        cmocka_unit_test(a_spin_up_hands_over_only_its_pressures),
        cmocka_unit_test(the_hosts_data_comes_back),
        cmocka_unit_test(misuse_is_refused),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}

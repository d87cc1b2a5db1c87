/* Bad arguments and calls out of order give a clear error and change nothing. */
#include "fixture.h"

#define assert_refused(call, words) assert_fails(call, MLRDD_ERROR_ARGUMENT, words)
#define assert_out_of_order(call, words) assert_fails(call, MLRDD_ERROR_STATE, words)

/* Makes the call with each argument that is wrapped in P(0, ...), P(1, ...) and so on as NULL. */
#define P(index, pointer) (nulled == (index) ? NULL : (pointer))
#define assert_needs_pointers(count, call)           \
    for (int nulled = 0; nulled < (count); nulled++) \
    assert_refused(call, "NULL")

static const double not_a_number = (double)NAN;

static int make_subject(void **state)
{
    *state = make_wetting(2, make_soil(), "scheme=mlrdd subdomains=2");
    take_steps(*state, 1);
    return 0;
}

/* The misused solver goes on exactly as one that was left alone. */
static int compare_with_unspoilt(void **state)
{
    void *unspoilt;
    make_subject(&unspoilt);
    take_steps(*state, 1);
    take_steps(unspoilt, 1);
    assert_same_bits(*state, unspoilt);
    mlrdd_solver_destroy(*state);
    mlrdd_solver_destroy(unspoilt);
    return 0;
}

static void materials_need_their_pointers(void **state)
{
    (void)state;
    const double one = 1, pair[] = {-1, -2};
    const char *name;
    char text[8];
    double value;
    mlrdd_material *soil = make_soil(), *made;
    assert_needs_pointers(
        3, mlrdd_material_create(P(0, identity_law), P(1, identity_law), NULL, P(2, &made)));
    assert_refused(mlrdd_material_create_by_cell(NULL, NULL, NULL, &made), "NULL");
    assert_needs_pointers(2, mlrdd_material_create_law(P(0, "gardner"), P(1, &made)));
    assert_needs_pointers(2, mlrdd_material_create_soil(P(0, "sand"), 1, 1, P(1, &made)));
    assert_needs_pointers(
        4, mlrdd_material_create_table(2, P(0, pair), P(1, pair), P(2, pair), P(3, &made)));
    assert_refused(mlrdd_material_create_van_genuchten(0, 0.4, 1, 2, 1, NULL), "NULL");
    assert_needs_pointers(2, mlrdd_material_get_parameter_name(P(0, soil), 0, P(1, &name)));
    assert_needs_pointers(3,
                          mlrdd_material_get_parameter(P(0, soil), P(1, "alpha"), 0, P(2, &value)));
    assert_needs_pointers(2, mlrdd_material_set_parameter(P(0, soil), P(1, "alpha"), 1));
    assert_needs_pointers(
        3, mlrdd_material_set_parameter_by_cell(P(0, soil), P(1, "alpha"), 1, P(2, &one)));
    assert_needs_pointers(2, mlrdd_material_set_conductivity(P(0, soil), 1, P(1, &one)));
    assert_needs_pointers(2, mlrdd_material_set_conductivity_by_cell(P(0, soil), 1, 1, P(1, &one)));
    assert_needs_pointers(2, mlrdd_material_get_conductivity(P(0, soil), 1, 0, 1, P(1, &value)));
    assert_needs_pointers(2, mlrdd_material_check_units(P(0, soil), 1, 1, 8, P(1, text)));
    assert_needs_pointers(
        3, mlrdd_material_evaluate(P(0, soil), 0, 1, NULL, P(1, &one), P(2, &value)));
    assert_needs_pointers(2, mlrdd_material_estimate_lipschitz(P(0, soil), 0, -1, 0, P(1, &value)));
    assert_refused(mlrdd_material_set_porosity(NULL, 1), "NULL");
    assert_refused(mlrdd_material_set_permeability_argument(NULL, 0), "NULL");
    assert_refused(mlrdd_material_set_slopes_supplied(NULL, 0), "NULL");
    assert_refused(mlrdd_material_set_destructor(NULL, NULL), "NULL");
    mlrdd_material_destroy(NULL);
    mlrdd_material_destroy(soil);
}

static void materials_refuse_bad_values(void **state)
{
    const double two[] = {1, 2}, bad[] = {1, -1};
    const char *name;
    double values[9];
    mlrdd_material *soil = make_soil(), *made;
    assert_refused(mlrdd_material_create_law("gardener", &made), "nearest is 'gardner'");
    assert_refused(mlrdd_material_create_van_genuchten(0.5, 0.4, 1, 2, 1, &made), "theta_r");
    assert_null(made);
    assert_refused(mlrdd_material_set_conductivity(soil, 4, (const double[]){1, 2, 2, 1}),
                   "positive definite");
    assert_refused(mlrdd_material_set_conductivity(soil, 4, (const double[]){1, 0.2, 0, 1}),
                   "symmetric");
    assert_refused(mlrdd_material_set_conductivity(soil, 1, &not_a_number), "nan");
    assert_refused(mlrdd_material_set_conductivity(soil, 6, two), "not 6");
    assert_refused(mlrdd_material_set_conductivity_by_cell(soil, 2, 1, bad), "cell 1");
    assert_refused(mlrdd_material_set_parameter_by_cell(soil, "alpha", 2, bad), "cell 1");
    assert_refused(mlrdd_material_set_parameter_by_cell(soil, "alpha", -2, two), "count");
    assert_refused(mlrdd_material_set_slopes_supplied(soil, 0), "built-in");
    assert_refused(mlrdd_material_get_parameter_name(soil, -1, &name), "-1");
    assert_refused(mlrdd_material_get_conductivity(soil, 4, 0, 9, values), "dimension");
    assert_refused(mlrdd_material_get_conductivity(soil, 3, 0, 8, values), "needs 9");
    assert_refused(mlrdd_material_evaluate(soil, (mlrdd_property)7, 1, NULL, two, values),
                   "property");
    assert_refused(mlrdd_material_evaluate(soil, 0, 1, NULL, &not_a_number, values), "nan");
    assert_refused(mlrdd_material_estimate_lipschitz(soil, 0, 0, -1, values), "lowest");
    assert_near(parameter_of(soil, "alpha"), SOIL_ALPHA, 0);
    assert_near(conductivity_of(soil), 1, 0);

    assert_ok(mlrdd_material_set_conductivity(soil, 3, (const double[]){1, 2, 3}));
    assert_refused(mlrdd_solver_set_material(*state, NULL, soil), "2D mesh");
    assert_ok(mlrdd_material_set_parameter_by_cell(soil, "alpha", 2, two));
    assert_refused(mlrdd_solver_set_material(*state, NULL, soil), "for 2 cells");
    assert_refused(mlrdd_material_evaluate(soil, 0, 1, NULL, two, values), "varies by cell");
    assert_refused(mlrdd_material_get_parameter(soil, "alpha", 2, values), "no cell 2");
    mlrdd_material_destroy(soil);
}

static void the_problem_needs_its_pointers(void **state)
{
    mlrdd_solver *s = *state;
    mlrdd_material *soil = make_soil();
    const int64_t first = 0;
    const double one = 1;
    const char *name;
    assert_needs_pointers(2, mlrdd_solver_set_material(P(0, s), NULL, P(1, soil)));
    assert_needs_pointers(3,
                          mlrdd_solver_set_material_on_cells(P(0, s), 1, P(1, &first), P(2, soil)));
    assert_needs_pointers(3, mlrdd_solver_name_material(P(0, s), P(1, soil), P(2, "a")));
    assert_needs_pointers(2, mlrdd_solver_set_boundary(P(0, s), P(1, "top"), 0, 0));
    assert_needs_pointers(3, mlrdd_solver_add_boundary(P(0, s), P(1, "a"), 0, P(2, "top")));
    assert_needs_pointers(
        3, mlrdd_solver_add_boundary_on_faces(P(0, s), P(1, "a"), 0, 1, P(2, &first)));
    assert_needs_pointers(2, mlrdd_solver_add_source(P(0, s), P(1, "a"), 0, NULL));
    assert_needs_pointers(3,
                          mlrdd_solver_add_source_on_cells(P(0, s), P(1, "a"), 0, 1, P(2, &first)));
    assert_needs_pointers(3, mlrdd_solver_set_value(P(0, s), P(1, "top"), P(2, "value"), 1));
    assert_needs_pointers(
        4, mlrdd_solver_set_value_array(P(0, s), P(1, "top"), P(2, "value"), 1, P(3, &one)));
    assert_needs_pointers(
        4, mlrdd_solver_set_value_callback(P(0, s), P(1, "top"), P(2, "value"), NULL, NULL, NULL));
    assert_needs_pointers(2, mlrdd_solver_get_condition_name(P(0, s), 0, P(1, &name)));
    mlrdd_material_destroy(soil);
}

static void the_solver_needs_its_pointers(void **state)
{
    mlrdd_solver *s = *state, *made;
    mlrdd_mesh *mesh = make_mesh(1, 0);
    const mlrdd_mesh *borrowed;
    const char *text;
    int converged;
    reals out = {0};
    int64_t faces[MOST_VALUES];
    assert_needs_pointers(2, mlrdd_solver_create(P(0, mesh), NULL, P(1, &made)));
    assert_needs_pointers(2, mlrdd_solver_get_mesh(P(0, s), P(1, &borrowed)));
    assert_needs_pointers(2, mlrdd_solver_set_option(P(0, s), P(1, "step"), "1"));
    assert_needs_pointers(2, mlrdd_solver_set_option_number(P(0, s), P(1, "step"), 1));
    assert_needs_pointers(3, mlrdd_solver_get_option(P(0, s), P(1, "step"), P(2, &text)));
    assert_needs_pointers(2, mlrdd_solver_set_breaks(P(0, s), 1, P(1, out.at)));
    assert_needs_pointers(2, mlrdd_solver_iterate(P(0, s), P(1, &converged)));
    assert_needs_pointers(2, mlrdd_solver_set_field(P(0, s), 0, 32, P(1, out.at)));
    assert_needs_pointers(2, mlrdd_solver_get_field(P(0, s), 0, 32, P(1, out.at)));
    assert_needs_pointers(2, mlrdd_solver_get_field_length(P(0, s), 0, P(1, &out.count)));
    assert_needs_pointers(2, mlrdd_solver_get_interface_faces(P(0, s), MOST_VALUES, P(1, faces)));
    assert_needs_pointers(2, mlrdd_solver_get_scalar(P(0, s), 0, P(1, out.at)));
    assert_needs_pointers(2, mlrdd_solver_get_counter(P(0, s), 0, P(1, &out.count)));
    assert_needs_pointers(3, mlrdd_solver_get_budget(P(0, s), P(1, "top"), 0, P(2, out.at)));
    assert_needs_pointers(2, mlrdd_solver_write_vtu(P(0, s), P(1, "never.vtu")));
    assert_refused(mlrdd_solver_set_message_callback(NULL, NULL, NULL, NULL), "NULL");
    assert_refused(mlrdd_solver_set_stabilization(NULL, 0, 1), "NULL");
    assert_refused(mlrdd_solver_set_robin(NULL, 0, 1, 1), "NULL");
    assert_refused(mlrdd_solver_fill(NULL, 0, 1), "NULL");
    mlrdd_status (*const plain[])(mlrdd_solver *) = {mlrdd_solver_prepare, mlrdd_solver_accept_step,
                                                     mlrdd_solver_reject_step,
                                                     mlrdd_solver_solve_steady};
    for (int i = 0; i < COUNT_OF(plain); i++)
        assert_refused(plain[i](NULL), "NULL");
    mlrdd_solver_destroy(NULL);
    mlrdd_mesh_destroy(mesh);
}

static void times_must_be_possible(void **state)
{
    mlrdd_status (*const timed[])(mlrdd_solver *, double) = {
        mlrdd_solver_set_time, mlrdd_solver_begin_step, mlrdd_solver_step, mlrdd_solver_step_toward,
        mlrdd_solver_advance_to};
    for (int i = 0; i < COUNT_OF(timed); i++) {
        assert_refused(timed[i](NULL, 1), "NULL");
        assert_refused(timed[i](*state, not_a_number), "nan");
        assert_refused(timed[i](*state, HUGE_VAL), "inf");
        if (timed[i] == mlrdd_solver_set_time)
            continue;
        assert_refused(timed[i](*state, -3), "-3");
        assert_refused(timed[i](*state, 1e-300), "1e-300");
    }
    assert_refused(mlrdd_solver_step_toward(*state, STEP), "already");
    assert_refused(mlrdd_solver_set_breaks(*state, 1, &not_a_number), "nan");
}

static void conditions_refuse_bad_values(void **state)
{
    mlrdd_solver *s = *state;
    mlrdd_material *soil = make_soil();
    const int64_t twice[] = {1, 1}, missing = 999;
    const double values[] = {1, 1, 1, not_a_number};
    int64_t inner[MOST_VALUES];
    const char *name;
    assert_ok(mlrdd_solver_get_interface_faces(s, MOST_VALUES, inner));
    assert_refused(mlrdd_solver_set_material(s, "uper", soil), "upper");
    assert_refused(mlrdd_solver_set_material_on_cells(s, 1, &missing, soil), "no cell 999");
    assert_refused(mlrdd_solver_set_material_on_cells(s, -1, twice, soil), "cells");
    assert_refused(mlrdd_solver_set_boundary(s, "tpo", 0, 0), "top");
    assert_refused(mlrdd_solver_set_boundary(s, "top", (mlrdd_boundary)99, 0), "99");
    assert_refused(mlrdd_solver_set_boundary(s, "top", MLRDD_BOUNDARY_PRESSURE, not_a_number),
                   "nan");
    assert_refused(mlrdd_solver_set_boundary(s, "all", 0, 0), "already in the boundary");
    assert_refused(mlrdd_solver_set_boundary(s, "roots", 0, 0), "source");
    assert_refused(mlrdd_solver_add_boundary_on_faces(s, "a", 0, 1, inner), "inside the mesh");
    assert_refused(mlrdd_solver_add_boundary_on_faces(s, "a", 0, 1, &missing), "no face 999");
    assert_refused(mlrdd_solver_add_source(s, "Top", 0, NULL), "already named");
    assert_refused(mlrdd_solver_add_source(s, "", 0, NULL), "name");
    assert_refused(mlrdd_solver_add_source(s, "a", (mlrdd_source)99, NULL), "99");
    assert_refused(mlrdd_solver_add_source_on_cells(s, "a", 0, 2, twice), "twice");
    assert_refused(mlrdd_solver_add_source_on_cells(s, "a", 0, 0, twice), "0 cells");
    assert_refused(mlrdd_solver_set_value(s, "root", "value", 1), "nearest is 'roots'");
    assert_refused(mlrdd_solver_set_value(s, "roots", "vaule", 1), "nearest is 'value'");
    assert_refused(mlrdd_solver_set_value_array(s, "top", "value", 3, values), "takes 4");
    assert_refused(mlrdd_solver_set_value_array(s, "top", "value", 4, values), "nan");
    assert_refused(mlrdd_solver_get_condition_name(s, 3, &name), "has 3");
    assert_ok(mlrdd_material_set_porosity(soil, 0.3));
    mlrdd_material_destroy(soil);
}

static void results_refuse_bad_values(void **state)
{
    mlrdd_solver *s = *state;
    reals out = {0};
    out.at[31] = HUGE_VAL;
    assert_refused(mlrdd_solver_set_field(s, MLRDD_FIELD_PRESSURE, 32, out.at), "inf");
    assert_refused(mlrdd_solver_set_field(s, MLRDD_FIELD_PRESSURE, 31, out.at), "takes 32");
    assert_refused(mlrdd_solver_fill(s, MLRDD_FIELD_SATURATION, 1), "cannot be set");
    assert_refused(mlrdd_solver_fill(s, (mlrdd_field)99, 1), "unknown field");
    assert_refused(mlrdd_solver_get_field(s, (mlrdd_field)99, 32, out.at), "unknown field");
    assert_refused(mlrdd_solver_get_field(s, MLRDD_FIELD_VELOCITY, 32, out.at), "needs 64");
    assert_refused(mlrdd_solver_get_interface_faces(s, 1, &out.count), "needs");
    assert_refused(mlrdd_solver_get_scalar(s, (mlrdd_scalar)99, out.at), "unknown scalar");
    assert_refused(mlrdd_solver_get_counter(s, (mlrdd_counter)99, &out.count), "unknown counter");
    assert_refused(mlrdd_solver_get_budget(s, "top", (mlrdd_budget)99, out.at), "unknown budget");
    assert_refused(mlrdd_solver_get_budget(s, "botom", 0, out.at), "nearest is 'bottom'");
}

static void options_refuse_bad_values(void **state)
{
    static const char *const faults[][3] = {
        {"shceme", "picard", "nearest is 'scheme'"},
        {"scheme", "picrad", "nearest is 'picard'"},
        {"discretisation", "cell", "nearest is 'discretization'"},
        {"subdomains", "33", "32 cells"},
        {"subdomains", "0", "from 1"},
        {"subdomains", "region", "nearest is 'regions'"},
        {"tolerance", "0", "above 0"},
        {"tolerance", "1,5", "1,5"},
        {"robin", "nan", "nan"},
        {"stabilization", "-1", "above 0"},
        {"threads", "1.5", "whole number"},
        {"gravity", "9.81", "direction"},
        {"gravity", "0 0 -1", "2 components"}};
    mlrdd_solver *s = *state;
    const char *name, *initial, *help, *value;
    for (int i = 0; i < COUNT_OF(faults); i++)
        assert_refused(mlrdd_solver_set_option(s, faults[i][0], faults[i][1]), faults[i][2]);
    for (int64_t i = 0; i < mlrdd_option_count(); i++) {
        assert_ok(mlrdd_option_describe(i, &name, &initial, &help));
        assert_true(*initial && *help);
        assert_refused(mlrdd_solver_set_option(s, name, ""), name);
        assert_refused(mlrdd_solver_set_option(s, name, "1 x"), name);
        assert_ok(mlrdd_solver_get_option(s, name, &value));
        assert_ok(mlrdd_solver_set_option(s, name, value));
    }
    assert_refused(mlrdd_option_describe(mlrdd_option_count(), NULL, NULL, NULL), "no option");
    assert_refused(mlrdd_solver_set_stabilization(s, 2, 1), "no subdomain 2");
    assert_refused(mlrdd_solver_set_stabilization(s, 0, 0), "above 0");
    assert_refused(mlrdd_solver_set_robin(s, 0, -1, 1), "no subdomain -1");
    assert_refused(mlrdd_solver_set_robin(s, 1, 1, 1), "itself");
}

static void an_open_step_refuses_other_work(void **state)
{
    mlrdd_solver *s = make_wetting(2, make_soil(), "");
    mlrdd_material *soil = make_soil();
    int converged;
    assert_out_of_order(mlrdd_solver_iterate(*state, &converged), "begin_step");
    assert_out_of_order(mlrdd_solver_accept_step(*state), "begin_step");
    assert_out_of_order(mlrdd_solver_reject_step(*state), "begin_step");
    assert_ok(mlrdd_solver_begin_step(s, STEP));
    assert_out_of_order(mlrdd_solver_accept_step(s), "iterate");
    assert_out_of_order(mlrdd_solver_begin_step(s, STEP), "open");
    assert_out_of_order(mlrdd_solver_step(s, STEP), "open");
    assert_out_of_order(mlrdd_solver_step_toward(s, 1), "open");
    assert_out_of_order(mlrdd_solver_advance_to(s, 1), "open");
    assert_out_of_order(mlrdd_solver_solve_steady(s), "open");
    assert_out_of_order(mlrdd_solver_prepare(s), "open");
    assert_out_of_order(mlrdd_solver_set_time(s, 1), "open");
    assert_out_of_order(mlrdd_solver_set_option(s, "scheme", "picard"), "open");
    assert_out_of_order(mlrdd_solver_set_stabilization(s, 0, 1), "open");
    assert_out_of_order(mlrdd_solver_set_material(s, NULL, soil), "open");
    assert_out_of_order(mlrdd_solver_add_source(s, "a", 0, NULL), "open");
    assert_out_of_order(mlrdd_solver_set_boundary(s, "top", MLRDD_BOUNDARY_PRESSURE, 0), "open");
    converge(s);
    assert_ok(mlrdd_solver_set_value(s, "top", "value", 0.6));
    assert_out_of_order(mlrdd_solver_accept_step(s), "iterate");
    converge(s);
    assert_ok(mlrdd_solver_accept_step(s));
    assert_alike(finish(s, 0), field_of(*state, MLRDD_FIELD_PRESSURE), 1e-8);
    mlrdd_material_destroy(soil);
}

static void an_incomplete_problem_says_what_it_lacks(void **state)
{
    mlrdd_mesh *mesh = make_mesh(2, 0), *other = make_mesh(2, 0);
    mlrdd_material *soil = make_soil();
    mlrdd_partition *partition;
    mlrdd_solver *s;
    double values[MOST_VALUES];
    assert_ok(mlrdd_partition_create_by_region(other, &partition));
    assert_refused(mlrdd_solver_create(mesh, partition, &s), "another mesh");
    assert_ok(mlrdd_solver_create(mesh, NULL, &s));
    assert_out_of_order(mlrdd_solver_step(s, STEP), "material");
    assert_ok(mlrdd_solver_set_material(s, "lower", soil));
    assert_out_of_order(mlrdd_solver_prepare(s), "material");
    assert_ok(mlrdd_solver_set_material(s, "upper", soil));
    assert_out_of_order(mlrdd_solver_advance_to(s, 1), "initial pressure");
    assert_out_of_order(mlrdd_solver_get_field(s, MLRDD_FIELD_PRESSURE, MOST_VALUES, values),
                        "initial pressure");
    assert_out_of_order(mlrdd_solver_get_scalar(s, MLRDD_SCALAR_WATER, values), "initial pressure");
    assert_out_of_order(mlrdd_material_set_porosity(soil, 0.3), "once a solver uses it");
    assert_out_of_order(mlrdd_material_set_conductivity(soil, 1, &(double){1}),
                        "once a solver uses it");
    assert_out_of_order(mlrdd_mesh_add_group(mesh, MLRDD_GROUP_REGION, "a", 1, &(int64_t){0}),
                        "once a solver uses it");
    describe_wetting(s);
    set_options(s, "tolerance=1e-10");
    assert_alike(finish(s, 1), field_of(*state, MLRDD_FIELD_PRESSURE), 1e-8);
    mlrdd_partition_destroy(partition);
    mlrdd_material_destroy(soil);
    mlrdd_mesh_destroy(mesh);
    mlrdd_mesh_destroy(other);
}

#define MISUSE_TEST(test) cmocka_unit_test_setup_teardown(test, make_subject, compare_with_unspoilt)

int main(void)
{
    const struct CMUnitTest tests[] = {
        MISUSE_TEST(materials_need_their_pointers),
        MISUSE_TEST(materials_refuse_bad_values),
        MISUSE_TEST(the_problem_needs_its_pointers),
        MISUSE_TEST(the_solver_needs_its_pointers),
        MISUSE_TEST(times_must_be_possible),
        MISUSE_TEST(conditions_refuse_bad_values),
        MISUSE_TEST(results_refuse_bad_values),
        MISUSE_TEST(options_refuse_bad_values),
        MISUSE_TEST(an_open_step_refuses_other_work),
        MISUSE_TEST(an_incomplete_problem_says_what_it_lacks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The theorem's bounds against hand calculation, and each of its hypotheses in turn. */
#include "check.h"
#include "eight_blocks.h"
#include "manufactured.h"

#define ONLY(name) (1U << MLRDD_HYPOTHESIS_##name)

typedef struct question {
    double stabilization, step, lowest, highest, flux;
} question;

/* Example 1 lies inside the theorem here. */
static const question inside = {0.013, 0.001, -11, -7, 0.25};

static mlrdd_status ask(mlrdd_solver *solver, question q, mlrdd_theorem **theorem)
{
    return mlrdd_theorem_create(solver, q.stabilization, q.step, q.lowest, q.highest, q.flux,
                                theorem);
}

static double value_of(mlrdd_solver *solver, question q, mlrdd_theorem_value what)
{
    mlrdd_theorem *theorem;
    double value;
    assert_ok(ask(solver, q, &theorem));
    assert_ok(mlrdd_theorem_get_value(theorem, what, &value));
    mlrdd_theorem_destroy(theorem);
    return value;
}

/* The set of hypotheses that fail. One of their texts must hold `words`, unless that is NULL. */
static unsigned failures(mlrdd_solver *solver, question q, const char *words)
{
    mlrdd_theorem *theorem;
    unsigned failed = 0;
    bool said = !words;
    int holds, bounds_met, applies;
    assert_ok(ask(solver, q, &theorem));
    for (int i = 0; i < mlrdd_hypothesis_count(); i++) {
        const char *text;
        assert_ok(mlrdd_theorem_get_hypothesis(theorem, (mlrdd_hypothesis)i, &holds, &text));
        assert_int_equal(holds, strstr(text, ", but ") == NULL);
        failed |= holds ? 0 : 1U << i;
        said = said || (!holds && strstr(text, words));
    }
    assert_ok(mlrdd_theorem_get_verdict(theorem, &bounds_met, &applies));
    assert_int_equal(applies, failed == 0);
    assert_int_equal(bounds_met, !(failed & (ONLY(STABILIZATION_BOUND) | ONLY(STEP_BOUND))));
    assert_true(said);
    mlrdd_theorem_destroy(theorem);
    return failed;
}

static int create_example(void **state)
{
    grid mesh = grid_box(2, 4);
    const method how = example_method(&example_1, MLRDD, PUBLISHED, "change");
    *state = example_solver(&example_1, &mesh, &how);
    grid_destroy(&mesh);
    return 0;
}

static int destroy_example(void **state)
{
    mlrdd_solver_destroy(*state);
    return 0;
}

/* With u = 1 - p from 8 to 12: S' = u^-1.5 / 2, 1/k = u/K, and its slope in S is -2 u^1.5 / K. */
static void the_bounds_are_those_found_by_hand(void **state)
{
    const double storage = pow(8, -1.5) / 2, lipschitz = 2 * pow(12, 1.5);
    const double longest = (1 / storage - 1 / 0.026) * 2 * 4 / pow(lipschitz * 0.25, 2);
    const double wanted[] = {storage / 2, longest, storage, 4, lipschitz, 0.25};
    for (int i = 0; i < COUNT_OF(wanted); i++)
        assert_near(value_of(*state, inside, (mlrdd_theorem_value)i), wanted[i], 3e-3 * wanted[i]);
    question q = inside;
    q.step = 0.99 * longest;
    assert_int_equal(failures(*state, q, NULL), 0);
    q.step = 1.01 * longest;
    assert_int_equal(failures(*state, q, "is not below"), ONLY(STEP_BOUND));
    q.stabilization = 0.49 * storage;
    assert_int_equal(failures(*state, q, "is not above"),
                     ONLY(STABILIZATION_BOUND) | ONLY(STEP_BOUND));
    assert_near(value_of(*state, q, MLRDD_THEOREM_STEP_BOUND), 0, 0);
}

static void no_flux_or_no_change_allows_any_step(void **state)
{
    const question still = {0.013, 1e9, -11, -7, 0}, saturated = {0.013, 1e9, 1, 2, 5};
    assert_true(isinf(value_of(*state, still, MLRDD_THEOREM_STEP_BOUND)));
    assert_int_equal(failures(*state, saturated, NULL), 0);
}

static void the_flux_can_be_measured(void **state)
{
    grid mesh = grid_box(2, 4);
    question q = inside;
    q.flux = (double)NAN;
    set_uniform_iterate(*state, &mesh, -9, 3);
    assert_near(value_of(*state, q, MLRDD_THEOREM_LARGEST_FLUX), 3 * sqrt(2), 1e-12);
    mlrdd_theorem *theorem;
    set_uniform_iterate(*state, &mesh, -9, 0);
    assert_fails(ask(*state, q, &theorem), MLRDD_ERROR_STATE, "take a step");
    grid_destroy(&mesh);
}

static void each_option_is_named(void **state)
{
    static const struct {
        const char *name, *value, *restored, *words;
        unsigned failed;
    } changes[] = {
        {"scheme", "picard", "mlrdd", "scheme is picard", ONLY(SCHEME)},
        {"discretization", "face", "cell", "is face", ONLY(DISCRETIZATION)},
        {"stabilization", "auto", "1", "automatic on subdomain 0", ONLY(FIXED_STABILIZATION)},
        {"robin", "auto", "1", "automatic between", ONLY(ONE_ROBIN)},
        {"acceleration", "5", "0", "is 5", ONLY(NO_ACCELERATION) | ONLY(EXACT_SOLVES)},
        {"linear_tolerance", "0.1", "0", "is 0.1", ONLY(EXACT_SOLVES)},
        {"subdomains", "1", "2", "has 1", ONLY(TWO_SUBDOMAINS)}};
    for (int i = 0; i < COUNT_OF(changes); i++) {
        assert_ok(mlrdd_solver_set_option(*state, changes[i].name, changes[i].value));
        assert_int_equal(failures(*state, inside, changes[i].words), changes[i].failed);
        assert_ok(mlrdd_solver_set_option(*state, changes[i].name, changes[i].restored));
    }
    assert_ok(mlrdd_solver_set_option(*state, "robin", "auto"));
    assert_ok(mlrdd_solver_set_robin(*state, 1, 0, 0.5));
    assert_int_equal(failures(*state, inside, NULL), 0);
}

static void example_3_lies_outside(void **state)
{
    const unsigned expected = ONLY(TWO_SUBDOMAINS) | ONLY(PRESSURE_BOUNDARY) | ONLY(ONE_ROBIN);
    grid mesh = grid_box(3, 2);
    mlrdd_solver *solver =
        blocks_solver(&layout_described, &mesh, &(method){.scheme = MLRDD, .style = PUBLISHED});
    const question q = {1, 1e-30, -1, -0.5, 1};
    (void)state;
    assert_int_equal(failures(solver, q, "subdomain 1 has none"), expected);
    assert_ok(mlrdd_solver_add_boundary(solver, "drain", MLRDD_BOUNDARY_FREE_DRAINAGE, "bottom"));
    assert_int_equal(failures(solver, q, "'drain'"), expected | ONLY(GIVEN_CONDITIONS));
    mlrdd_solver_destroy(solver);
    grid_destroy(&mesh);
}

static void put_everywhere(mlrdd_solver *solver, mlrdd_material *material)
{
    assert_ok(mlrdd_solver_set_material(solver, NULL, material));
    assert_ok(mlrdd_solver_set_option(solver, "subdomains", "2"));
    mlrdd_material_destroy(material);
}

static void use_van_genuchten(mlrdd_solver *solver, double n, double air_entry)
{
    mlrdd_material *material;
    assert_ok(mlrdd_material_create_van_genuchten(0.1, 0.4, 1, n, 1, &material));
    assert_ok(mlrdd_material_set_parameter(material, "air_entry", air_entry));
    put_everywhere(solver, material);
}

/* Mualem's k has an infinite slope in S at saturation for every n, though in p only for n < 2. */
static void van_genuchten_is_lipschitz_only_short_of_saturation(void **state)
{
    static const double exponents[] = {1.09, 1.5, 2.06, 4, 10.4}, highest[] = {0, 0.3, 50};
    for (int i = 0; i < COUNT_OF(exponents) * COUNT_OF(highest); i++) {
        const question wet = {5, 1e-60, -3, highest[i % COUNT_OF(highest)], 1};
        const question moist = {5, 1e-60, -3, -0.5, 1};
        use_van_genuchten(*state, exponents[i / COUNT_OF(highest)], 0);
        assert_int_equal(failures(*state, wet, "slope has no bound"),
                         ONLY(LIPSCHITZ_PERMEABILITY) | ONLY(STEP_BOUND));
        assert_int_equal(failures(*state, moist, NULL), 0);
        use_van_genuchten(*state, exponents[i / COUNT_OF(highest)], 0.5);
        assert_int_equal(failures(*state, wet, NULL), 0);
    }
}

static mlrdd_material *gardner(void)
{
    mlrdd_material *material;
    assert_ok(mlrdd_material_create_law("gardner", &material));
    assert_ok(mlrdd_material_set_parameter(material, "alpha", 1));
    assert_ok(mlrdd_material_set_porosity(material, 0.5));
    return material;
}

static void a_permeability_of_zero_is_found(void **state)
{
    put_everywhere(*state, gardner());
    assert_int_equal(failures(*state, (question){1, 1e-9, -1000, 0, 1}, "it is 0 at p"),
                     ONLY(POSITIVE_PERMEABILITY) | ONLY(STEP_BOUND));
}

/* Gardner's k is 2 S, so 1/k has the slope -2/k^2. The tensor's eigenvalues are 1 and 3. */
static void tensors_and_laws_by_cell_count_at_their_worst(void **state)
{
    const double tensor[] = {2, 1, 1, 2};
    const question q = {1, 1, -1, 0, 1};
    double alphas[64];
    for (int cell = 0; cell < COUNT_OF(alphas); cell++)
        alphas[cell] = cell == 37 ? 2 : 1;
    mlrdd_material *material = gardner();
    assert_ok(mlrdd_material_set_conductivity(material, 4, tensor));
    assert_ok(mlrdd_material_set_parameter_by_cell(material, "alpha", COUNT_OF(alphas), alphas));
    put_everywhere(*state, material);
    assert_near(value_of(*state, q, MLRDD_THEOREM_STORAGE_LIPSCHITZ), 1, 1e-3);
    assert_near(value_of(*state, q, MLRDD_THEOREM_LEAST_RESISTANCE), 1.0 / 3, 1e-12);
    assert_near(value_of(*state, q, MLRDD_THEOREM_RESISTANCE_LIPSCHITZ), 2 * exp(4), 0.2);
}

static void bad_arguments_are_refused(void **state)
{
    const double nan = (double)NAN;
    const question bad[] = {{0, 1, -2, -1, 1},  {nan, 1, -2, -1, 1},      {1, -1, -2, -1, 1},
                            {1, 1, -1, -2, 1},  {1, 1, -HUGE_VAL, -1, 1}, {1, 1, -2, nan, 1},
                            {1, 1, -2, -1, -1}, {1, 1, -2, -1, HUGE_VAL}};
    mlrdd_theorem *theorem;
    double value;
    for (int i = 0; i < COUNT_OF(bad); i++) {
        assert_fails(ask(*state, bad[i], &theorem), MLRDD_ERROR_ARGUMENT, "finite");
        assert_null(theorem);
    }
    assert_fails(ask(NULL, inside, &theorem), MLRDD_ERROR_ARGUMENT, "solver is NULL");
    assert_ok(ask(*state, inside, &theorem));
    assert_fails(mlrdd_theorem_get_value(theorem, (mlrdd_theorem_value)99, &value),
                 MLRDD_ERROR_ARGUMENT, "99");
    assert_fails(mlrdd_theorem_get_hypothesis(theorem, (mlrdd_hypothesis)-1, NULL, NULL),
                 MLRDD_ERROR_ARGUMENT, "-1");
    mlrdd_theorem_destroy(theorem);
    mlrdd_theorem_destroy(NULL);
    assert_ok(mlrdd_solver_step(*state, 0.01));
}

#define ON_EXAMPLE(test) cmocka_unit_test_setup_teardown(test, create_example, destroy_example)

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_EXAMPLE(the_bounds_are_those_found_by_hand),
        ON_EXAMPLE(no_flux_or_no_change_allows_any_step),
        ON_EXAMPLE(the_flux_can_be_measured),
        ON_EXAMPLE(each_option_is_named),
        cmocka_unit_test(example_3_lies_outside),
        ON_EXAMPLE(van_genuchten_is_lipschitz_only_short_of_saturation),
        ON_EXAMPLE(a_permeability_of_zero_is_found),
        ON_EXAMPLE(tensors_and_laws_by_cell_count_at_their_worst),
        ON_EXAMPLE(bad_arguments_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* A slice of study 6: the automatic L and alpha against a grid. */
#include "check.h"
#include "sweep.h"

enum { DIVISIONS = 8 };

static trial assert_close_to_the_best(sweep scan)
{
    sweep_run(&scan, "change");
    const double plain = sweep_untuned(&scan, MLRDD, AUTOMATIC);
    const double accelerated = sweep_untuned(&scan, MLRDD, DEFAULTS);
    assert_true(scan.best.iterations < SWEEP_LIMIT);
    if (!(plain <= 1.3 * scan.best.iterations && accelerated <= scan.best.iterations))
        STOP_TEST("example %s, K = %g and %g: %g iterations, or %g accelerated, against %g",
                  scan.problem.name, scan.problem.soils[0].conductivity,
                  scan.problem.soils[1].conductivity, plain, accelerated, scan.best.iterations);
    return scan.best;
}

static void automatic_values_match_the_maps(void **state)
{
    (void)state;
    for (int i = 0; i < 2; i++)
        assert_close_to_the_best(sweep_of_example(paper_examples[i], DIVISIONS, 0.01));
}

static void the_best_alpha_falls_with_k(void **state)
{
    (void)state;
    const trial low = assert_close_to_the_best(sweep_of_pair(1, 1, DIVISIONS));
    const trial high = assert_close_to_the_best(sweep_of_pair(10, 100, DIVISIONS));
    assert_true(high.robin < low.robin / 4);
}

static void a_very_small_k_defeats_every_fixed_alpha(void **state)
{
    sweep scan = sweep_of_pair(1, 0.01, DIVISIONS);
    (void)state;
    sweep_run(&scan, "published");
    assert_true(scan.best.iterations > SWEEP_LIMIT);
}

static void automatic_values_converge_for_all_pairs(void **state)
{
    const series values = {0.1, 100, 4};
    (void)state;
    for (int i = 0; i < values.count * values.count; i++) {
        const sweep scan = sweep_of_pair(series_at(values, i / values.count),
                                         series_at(values, i % values.count), DIVISIONS);
        assert_true(sweep_untuned(&scan, MLRDD, AUTOMATIC) < SWEEP_LIMIT);
        assert_true(sweep_untuned(&scan, MLRDD, DEFAULTS) < SWEEP_LIMIT);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(automatic_values_match_the_maps),
                                       cmocka_unit_test(the_best_alpha_falls_with_k),
                                       cmocka_unit_test(a_very_small_k_defeats_every_fixed_alpha),
                                       cmocka_unit_test(automatic_values_converge_for_all_pairs)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

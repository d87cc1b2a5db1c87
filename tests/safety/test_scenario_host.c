/* Scenarios share a process with each other and with their host, and disturb neither. */
#include "check.h"
#include "comma.h"
#include "crowd.h"
#include "scratch.h"
#include "settings.h"

#include <mlrdd-scenario.h>

static mlrdd_status run(int member, const char *folder)
{
    static const char *const files[] = {"storms.ini", "laws.ini", "pond.ini"};
    static const char *const ends[CROWD] = {"0.65", "2.0",  "0.4",  "0.3",
                                            "1.5",  "0.25", "0.45", "1.0"};
    mlrdd_scenario *scenario = NULL;
    mlrdd_status status = mlrdd_scenario_read(files[member % COUNT_OF(files)], &scenario);
    if (status == MLRDD_OK)
        status = mlrdd_scenario_set(scenario, "TIME.END", ends[member]);
    if (status == MLRDD_OK)
        status = mlrdd_scenario_set(scenario, "solver.scheme", "auto");
    if (status == MLRDD_OK)
        status = mlrdd_scenario_set(scenario, "output.title", "I\xc5\x9f\xc4\xb1k, 1.5");
    if (status == MLRDD_OK)
        status = mlrdd_scenario_build(scenario);
    if (status == MLRDD_OK)
        status = mlrdd_scenario_open_output(scenario, folder);
    if (status == MLRDD_OK)
        status = mlrdd_scenario_advance_to(scenario, (double)INFINITY);
    if (status == MLRDD_OK)
        status = mlrdd_scenario_close_output(scenario);
    mlrdd_scenario_destroy(scenario);
    return status;
}

static void eight_threads_write_the_files_of_one(void **state)
{
    (void)state;
    assert_crowd_changes_nothing(run);
}

static void so_they_do_under_a_decimal_comma(void **state)
{
    (void)state;
    enter_comma_locale();
    assert_crowd_changes_nothing(run);
}

static void run_two(void)
{
    assert_ok(run(1, "laws"));
    assert_ok(run(2, "pond"));
}

static void settings_are_untouched(void **state)
{
    (void)state;
    assert_settings_survive(run_two);
}

static void so_is_a_decimal_comma(void **state)
{
    enter_comma_locale();
    settings_are_untouched(state);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(eight_threads_write_the_files_of_one),
                                       cmocka_unit_test(so_they_do_under_a_decimal_comma),
                                       cmocka_unit_test(settings_are_untouched),
                                       cmocka_unit_test(so_is_a_decimal_comma)};
    enter_scratch();
    bring("tests/checkpoint/storms.csv");
    bring("tests/checkpoint/storms.ini");
    bring("tests/mesh/files/section-41.msh");
    bring("tests/safety/fuzz/seeds/laws.ini");
    bring("tests/safety/fuzz/seeds/pond.ini");
    bring("tests/safety/fuzz/seeds/soil.csv");
    bring("tests/safety/fuzz/seeds/station.csv");
    return cmocka_run_group_tests(tests, NULL, NULL);
}

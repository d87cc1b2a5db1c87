/* Builds a scenario and takes its first step, which needs both libraries and all that they link. */
#include <math.h>
#include <mlrdd-scenario.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    mlrdd_scenario *scenario = NULL;
    const int failed = argc != 2 || mlrdd_scenario_read(argv[1], &scenario) != MLRDD_OK ||
                       mlrdd_scenario_build(scenario) != MLRDD_OK ||
                       mlrdd_scenario_step_toward(scenario, (double)INFINITY) != MLRDD_OK;
    if (failed)
        fprintf(stderr, "%s\n", mlrdd_last_error());
    mlrdd_scenario_destroy(scenario);
    return failed;
}

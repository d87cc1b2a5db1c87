/* A checkpoint is refused, or a scenario resumes from it, with its output, and tries a step. */
#include "target.h"

#include "io/checkpoint.h"

#include <math.h>
#include <mlrdd-scenario.h>
#include <stdlib.h>
#include <string.h>

void prepare_target(void)
{
    bring("tests/safety/fuzz/seeds/pond.ini");
}

/* With its length and checksum put right, or no change would get past them. */
static void save_sealed(const char *input, size_t size)
{
    unsigned char *sealed = malloc(size + 1);
    PROPERTY(sealed);
    memcpy(sealed, input, size);
    if (size >= MLR_HEADER_SIZE + MLR_SHORT_SIZE) {
        const int64_t end = (int64_t)size - MLR_SHORT_SIZE;
        mlr_encode(size, MLR_WORD_SIZE, sealed + MLR_HEADER_SIZE - MLR_WORD_SIZE);
        mlr_encode(mlr_checksum(0, sealed, end), MLR_SHORT_SIZE, sealed + end);
    }
    save("input.mlrdd", sealed, size);
    free(sealed);
}

bool read_input(const char *input, size_t size)
{
    mlrdd_scenario *scenario;
    save_sealed(input, size);
    PROPERTY(succeeded(mlrdd_scenario_read("pond.ini", &scenario)));
    PROPERTY(succeeded(mlrdd_scenario_set(scenario, "initial.checkpoint", "input.mlrdd")));
    PROPERTY(succeeded(mlrdd_scenario_set(scenario, "output.checkpoint", "no")));
    PROPERTY(succeeded(mlrdd_scenario_set(scenario, "solver.max_iterations", "8")));
    const bool taken = succeeded(mlrdd_scenario_build(scenario));
    if (taken && succeeded(mlrdd_scenario_open_output(scenario, "output"))) {
        (void)succeeded(mlrdd_scenario_step_toward(scenario, (double)INFINITY));
        (void)succeeded(mlrdd_scenario_close_output(scenario));
    }
    mlrdd_scenario_destroy(scenario);
    remove_tree("output");
    return taken;
}

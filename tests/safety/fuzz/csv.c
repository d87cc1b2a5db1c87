/* A CSV file is tried in each role that a scenario can give it. */
#include "target.h"

#include <mlrdd-scenario.h>
#include <string.h>

#define COLUMN                                                                      \
    "[units]\nlength = cm\ntime = d\n[mesh]\nlower = 0\nupper = 9\ndivisions = 2\n" \
    "[initial]\npressure = -9\n[time]\nend = 2\n"
#define RAINED_ON                                                                          \
    "[material loam]\nsoil = loam\n[boundary top]\npatches = top\ntype = inflow\nvalue = " \
    "rain\n[forcing weather]\nfile = input.csv\n"

static const struct {
    const char *name, *text;
} roles[] = {
    {"dated.ini", COLUMN "start_date = 2019-12-30\n" RAINED_ON "totals = rain\nstamp = end\n"},
    {"plain.ini", COLUMN RAINED_ON "interpolation = linear\n"},
    {"table.ini", COLUMN "[material measured]\nlaw = table\nfile = input.csv\n"}};

void prepare_target(void)
{
    for (size_t i = 0; i < sizeof roles / sizeof *roles; i++)
        save(roles[i].name, roles[i].text, strlen(roles[i].text));
}

bool read_input(const char *input, size_t size)
{
    bool taken = false;
    save("input.csv", input, size);
    for (size_t i = 0; i < sizeof roles / sizeof *roles; i++) {
        mlrdd_scenario *scenario;
        PROPERTY(succeeded(mlrdd_scenario_read(roles[i].name, &scenario)));
        taken = succeeded(mlrdd_scenario_build(scenario)) || taken;
        mlrdd_scenario_destroy(scenario);
    }
    return taken;
}

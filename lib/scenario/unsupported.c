/* The parts of the scenario format that this version cannot run. They are refused as such, so that
 * nobody takes them for typos. */
#include "scenario/scenario.h"

static const struct {
    const char *kind, *key, *value;
} unsupported[] = {
    {"roots", NULL, NULL},
    {"well", NULL, NULL},
    {"initial", "checkpoint", NULL},
    {"initial", "state", NULL},
    {"boundary", "type", "atmosphere"},
    {"boundary", "type", "river"},
    {"boundary", "type", "seepage"},
    {"boundary", "type", "water_level"},
    {"output", "checkpoint", NULL},
};

static bool matches(const char *a, const char *b)
{
    return a && b ? mlr_same_name(a, b) : a == b;
}

bool mlr_is_unsupported(const char *kind, const char *key, const char *value)
{
    for (int i = 0; i < MLR_LENGTH(unsupported); i++)
        if (matches(unsupported[i].kind, kind) && matches(unsupported[i].key, key) &&
            matches(unsupported[i].value, value))
            return true;
    return false;
}

mlrdd_status mlr_fail_unsupported(const char *what)
{
    return MLR_FAIL(MLRDD_ERROR_UNSUPPORTED, "%s is not supported in this version (%s)", what,
                    mlrdd_version());
}

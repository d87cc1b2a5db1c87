/* The parts of the scenario format that this version cannot run. They are refused as such, so that
 * nobody takes them for typos. */
#include "scenario/scenario.h"

static const struct {
    const char *kind, *key;
} unsupported[] = {{"initial", "checkpoint"}, {"initial", "state"}, {"output", "checkpoint"}};

bool mlr_is_unsupported(const mlr_entry *entry)
{
    for (int i = 0; i < MLR_LENGTH(unsupported); i++)
        if (mlr_same_name(unsupported[i].kind, entry->section->kind) &&
            mlr_same_name(unsupported[i].key, entry->key))
            return true;
    return false;
}

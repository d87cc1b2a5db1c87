/* law = table: measurements, as lists. */
#include "scenario/scenario.h"

#include <inttypes.h>

enum { COLUMNS = 3 };

static const char *const column_keys[COLUMNS] = {"pressure", "water_content", "conductivity"};

mlrdd_status mlr_create_table_law(mlr_builder *builder, const mlr_section *section,
                                  mlrdd_material **material)
{
    mlr_reals lists[COLUMNS];
    for (int i = 0; i < COLUMNS; i++) {
        const mlr_entry *entry;
        MLR_TRY(mlr_section_require(section, column_keys[i], &entry));
        MLR_TRY(mlr_entry_reals(entry, &builder->arena, &lists[i]));
        if (lists[i].count != lists[0].count)
            return MLR_ENTRY_FAIL(entry, "it has %" PRId64 " values, but pressure has %" PRId64,
                                  lists[i].count, lists[0].count);
    }
    return mlr_at_section(section,
                          mlrdd_material_create_table(lists[0].count, lists[0].values,
                                                      lists[1].values, lists[2].values, material));
}

/* law = table: measurements, as lists or as the columns of a file. */
#include "scenario/scenario.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { PRESSURE, WATER_CONTENT, CONDUCTIVITY, COLUMNS };

static const struct {
    const char *key;
    int length, time; /* the powers in its unit */
} columns[COLUMNS] = {{"pressure", 1, 0}, {"water_content", 0, 0}, {"conductivity", 1, -1}};

static mlrdd_status create(const mlr_reals *lists, mlrdd_material **material)
{
    return mlrdd_material_create_table(lists[PRESSURE].count, lists[PRESSURE].values,
                                       lists[WATER_CONTENT].values, lists[CONDUCTIVITY].values,
                                       material);
}

static mlrdd_status read_lists(mlr_builder *builder, const mlr_section *section,
                               mlrdd_material **material)
{
    mlr_reals lists[COLUMNS];
    for (int i = 0; i < COLUMNS; i++) {
        const mlr_entry *entry;
        MLR_TRY(mlr_section_require(section, columns[i].key, &entry));
        MLR_TRY(mlr_entry_reals(entry, &builder->arena, &lists[i]));
        if (lists[i].count != lists[0].count)
            return MLR_ENTRY_FAIL(entry, "it has %" PRId64 " values, but pressure has %" PRId64,
                                  lists[i].count, lists[0].count);
    }
    return mlr_at_section(section, create(lists, material));
}

/* Beside `file`, each of the three keys may name its column. */
static mlrdd_status read_column(mlr_builder *builder, const mlr_entry *file, const mlr_csv *csv,
                                int which, mlr_reals *list)
{
    const mlr_entry *named = mlr_section_find(file->section, columns[which].key);
    const mlr_clock clock = builder->model->schedule.clock;
    mlr_spelling spelling;
    mlr_measure unit;
    int column;
    MLR_TRY(mlr_csv_require(csv, named ? named : file, named ? named->value : columns[which].key,
                            &column));
    MLR_TRY(mlr_read_spelling(file->section, &builder->arena, &spelling));
    MLR_TRY(mlr_csv_measure(csv, column, clock.metres, clock.seconds, &unit));
    if ((unit.length != 0 || unit.time != 0) &&
        (unit.length != columns[which].length || unit.time != columns[which].time))
        return MLR_ROW_FAIL(csv, csv->header_line, "%s is not a unit of %s", csv->units[column],
                            columns[which].key);
    *list = (mlr_reals){csv->row_count, MLR_ARRAY(&builder->arena, double, csv->row_count)};
    MLR_TRY(mlr_arena_status(&builder->arena));
    MLR_TRY(mlr_csv_numbers(csv, &spelling, column, 0, list->count, list->values));
    for (int64_t row = 0; row < list->count; row++)
        list->values[row] *= unit.size;
    return MLRDD_OK;
}

static mlrdd_status read_file(mlr_builder *builder, const mlr_entry *file,
                              mlrdd_material **material)
{
    const mlr_entry *pressure = mlr_section_find(file->section, columns[PRESSURE].key);
    const char *path;
    mlr_csv csv;
    mlr_reals lists[COLUMNS];
    MLR_TRY(mlr_entry_path(file, &builder->arena, &path));
    MLR_TRY(
        mlr_at_entry(file, mlr_csv_read(path, pressure ? pressure->value : columns[PRESSURE].key,
                                        &builder->arena, &csv)));
    MLR_TRY(
        mlr_csv_override_units(&csv, mlr_section_find(file->section, "units"), &builder->arena));
    for (int i = 0; i < COLUMNS; i++)
        MLR_TRY(read_column(builder, file, &csv, i, &lists[i]));
    const mlrdd_status status = create(lists, material);
    if (status != MLRDD_OK) {
        const char *message = mlrdd_last_error();
        const int64_t row = strncmp(message, "row ", 4) == 0 ? strtol(message + 4, NULL, 10) : 0;
        mlr_prefix_error("%s:%d", path,
                         row > 0 && row <= csv.row_count ? csv.rows[row - 1].line
                                                         : csv.header_line);
    }
    return mlr_at_entry(file, status);
}

mlrdd_status mlr_create_table_law(mlr_builder *builder, const mlr_section *section,
                                  mlrdd_material **material)
{
    const mlr_entry *file = mlr_section_find(section, "file");
    return file ? read_file(builder, file, material) : read_lists(builder, section, material);
}

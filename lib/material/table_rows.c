/* Checking the rows of a measured table, and making its material. */
#include "material/law.h"

#include <inttypes.h>

const mlr_law mlr_measured = {.name = "table"};

static mlrdd_status check_values(const mlr_rows *rows, int64_t row)
{
    const double water = rows->water[row], conductivity = rows->conductivity[row];
    if (!isfinite(rows->pressure[row]))
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "the pressure is %g, but must be finite",
                        rows->pressure[row]);
    if (!(water > 0 && water <= 1))
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT,
                        "the water content is %g, but must be above 0 and at most 1%s", water,
                        water > 1 ? mlr_per_cent_hint(water) : "");
    if (!(conductivity > 0 && isfinite(conductivity)))
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT,
                        "the conductivity is %g, but must be positive and finite; give it more "
                        "digits, or leave the row out",
                        conductivity);
    return MLRDD_OK;
}

static mlrdd_status check_falls(const char *what, const double *column, int64_t wet, int64_t dry)
{
    if (column[dry] > column[wet])
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT,
                        "the %s is %g, but must not exceed the %g at the next higher pressure",
                        what, column[dry], column[wet]);
    return MLRDD_OK;
}

static bool same_values(const mlr_rows *rows, int64_t a, int64_t b)
{
    return rows->water[a] == rows->water[b] && rows->conductivity[a] == rows->conductivity[b];
}

static mlrdd_status check_neighbours(const mlr_rows *rows, int64_t wet, int64_t dry)
{
    const double *pressure = rows->pressure;
    if (pressure[dry] >= pressure[wet])
        return MLR_FAIL(
            MLRDD_ERROR_ARGUMENT,
            "the pressure %g %s its neighbour, %g; sort the rows and give each pressure "
            "once",
            pressure[dry], pressure[dry] == pressure[wet] ? "repeats" : "is out of order with",
            pressure[wet]);
    if (pressure[wet] > 0 && !same_values(rows, wet, dry))
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT,
                        "the values change on the way to the positive pressure %g, where soil is "
                        "saturated; if the column holds suctions, negate it",
                        pressure[wet]);
    MLR_TRY(check_falls("water content", rows->water, wet, dry));
    return check_falls("conductivity", rows->conductivity, wet, dry);
}

static mlrdd_status refuse_row(int64_t row)
{
    mlr_prefix_error("row %" PRId64, row + 1);
    return MLRDD_ERROR_ARGUMENT;
}

/* Puts the wet end first, and keeps only the driest of the saturated rows. */
static mlrdd_status arrange(mlr_rows *rows)
{
    for (int64_t row = 0; row < rows->count; row++)
        if (check_values(rows, row) != MLRDD_OK)
            return refuse_row(row);
    if (rows->pressure[0] < rows->pressure[rows->count - 1]) {
        rows->first = rows->count - 1;
        rows->stride = -1;
    }
    for (int64_t i = 1; i < rows->count; i++)
        if (check_neighbours(rows, mlr_row(rows, i - 1), mlr_row(rows, i)) != MLRDD_OK)
            return refuse_row(mlr_row(rows, i));
    if (rows->water[mlr_row(rows, rows->count - 1)] == rows->water[rows->first])
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT,
                        "the table's water content is %g in every row, but must fall as the soil "
                        "dries",
                        rows->water[0]);
    for (; same_values(rows, rows->first, mlr_row(rows, 1)); rows->count--)
        rows->first += rows->stride;
    return MLRDD_OK;
}

mlrdd_status mlrdd_material_create_table(int64_t row_count, const double *pressure,
                                         const double *water_content, const double *conductivity,
                                         mlrdd_material **material)
{
    MLR_REQUIRE(material);
    *material = NULL;
    MLR_REQUIRE(pressure);
    MLR_REQUIRE(water_content);
    MLR_REQUIRE(conductivity);
    if (row_count < 2)
        return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "a table needs at least 2 rows, not %" PRId64,
                        row_count);
    mlr_rows rows = {row_count, 0, 1, pressure, water_content, conductivity};
    mlrdd_material *made;
    MLR_TRY(arrange(&rows));
    MLR_TRY(mlr_material_create_built_in(&mlr_measured, &made));
    made->parameters[MLR_THETA_S] = water_content[rows.first];
    mlrdd_status status = mlr_table_create(&rows, &made->table);
    if (status == MLRDD_OK)
        status = mlrdd_material_set_conductivity(made, 1, conductivity + rows.first);
    if (status == MLRDD_OK)
        *material = made;
    else
        mlrdd_material_destroy(made);
    return status;
}

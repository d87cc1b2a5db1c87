#include "column.h"

#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>

void check(mlrdd_status status)
{
    if (status == MLRDD_OK)
        return;
    fprintf(stderr, "%s\n", mlrdd_last_error());
    exit(1);
}

double heap_bytes(void)
{
    const struct mallinfo2 heap = mallinfo2();
    return (double)(heap.uordblks + heap.hblkhd);
}

static mlrdd_solver *make_column(mlrdd_mesh *mesh, mlrdd_material *soil, double rain)
{
    mlrdd_solver *column;
    check(mlrdd_solver_create(mesh, NULL, &column));
    check(mlrdd_solver_set_material(column, NULL, soil));
    check(mlrdd_solver_fill(column, MLRDD_FIELD_PRESSURE, -0.3));
    check(mlrdd_solver_set_boundary(column, "top", MLRDD_BOUNDARY_ATMOSPHERE, rain));
    check(mlrdd_solver_set_boundary(column, "bottom", MLRDD_BOUNDARY_PRESSURE, 0.5));
    check(mlrdd_solver_set_option(column, "step", "0.25"));
    check(mlrdd_solver_advance_to(column, 2));
    return column;
}

double make_columns(mlrdd_solver *columns[COLUMNS], bool share_mesh)
{
    const double before = heap_bytes();
    mlrdd_mesh *mesh = NULL;
    mlrdd_material *soil;
    check(mlrdd_material_create_soil("sandy_loam", 1, 86400, &soil));
    for (int i = 0; i < COLUMNS; i++) {
        const double share = (double)i / COLUMNS;
        if (!mesh || !share_mesh) {
            mlrdd_mesh_destroy(mesh);
            check(mlrdd_mesh_create_box(1, (double[]){0}, (double[]){2 + share}, (int64_t[]){CELLS},
                                        &mesh));
        }
        columns[i] = make_column(mesh, soil, 0.004 * share);
    }
    mlrdd_material_destroy(soil);
    mlrdd_mesh_destroy(mesh);
    return (heap_bytes() - before) / COLUMNS;
}

void destroy_columns(mlrdd_solver *columns[COLUMNS])
{
    for (int i = 0; i < COLUMNS; i++)
        mlrdd_solver_destroy(columns[i]);
}

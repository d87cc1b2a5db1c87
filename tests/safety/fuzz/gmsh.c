/* A Gmsh file is refused, or gives a mesh that can be refined and divided. */
#include "target.h"

#include <math.h>
#include <stdlib.h>

void prepare_target(void)
{
}

static void check_mesh(mlrdd_mesh *mesh)
{
    int64_t cells;
    PROPERTY(succeeded(mlrdd_mesh_get_count(mesh, MLRDD_MESH_CELLS, &cells)) && cells > 0);
    double *measures = malloc((size_t)cells * sizeof *measures);
    PROPERTY(measures);
    PROPERTY(
        succeeded(mlrdd_mesh_get_geometry(mesh, MLRDD_GEOMETRY_CELL_MEASURES, cells, measures)));
    for (int64_t cell = 0; cell < cells; cell++)
        PROPERTY(isfinite(measures[cell]) && measures[cell] > 0);
    free(measures);

    mlrdd_mesh *fine;
    mlrdd_partition *partition;
    if (succeeded(mlrdd_mesh_create_refined(mesh, 1, &fine)))
        mlrdd_mesh_destroy(fine);
    if (succeeded(mlrdd_partition_create_by_region(mesh, &partition)))
        mlrdd_partition_destroy(partition);
}

bool read_input(const char *input, size_t size)
{
    mlrdd_mesh *mesh = NULL;
    save("input.msh", input, size);
    const bool taken = succeeded(mlrdd_mesh_read_gmsh("input.msh", &mesh));
    PROPERTY(taken == (mesh != NULL));
    if (taken)
        check_mesh(mesh);
    mlrdd_mesh_destroy(mesh);
    return taken;
}

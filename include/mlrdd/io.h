/* Mesh input and field output. Include <mlrdd.h>, which states the conventions.
 *
 * A file is written under another name and then renamed, so it is never seen half written. */
#ifndef MLRDD_IO_H
#define MLRDD_IO_H

#include "base.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Reads a Gmsh file of version 2.2 or 4.1, ASCII or binary. The cells are the elements of the
 * highest dimension. Physical groups become regions and patches; one without a name is named by
 * its tag. */
MLRDD_API mlrdd_status mlrdd_mesh_read_gmsh(const char *path, mlrdd_mesh **mesh);

/* Writes a binary VTU file with the cell arrays pressure, total_head, water_content, saturation,
 * flux, material and subdomain. */
MLRDD_API mlrdd_status mlrdd_solver_write_vtu(mlrdd_solver *solver, const char *path);

/* Writes a PVD file that lists `count` VTU files, by paths relative to it, with their times. */
MLRDD_API mlrdd_status mlrdd_pvd_write(const char *path, int64_t count, const double *times,
                                       const char *const *files);

#ifdef __cplusplus
}
#endif

#endif

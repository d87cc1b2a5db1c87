/* Cells to subdomains, their interfaces, and each subdomain's own numbering. */
#ifndef MLR_PARTITION_H
#define MLR_PARTITION_H

#include "mesh/mesh.h"

#include <mlrdd/partition.h>

struct mlrdd_partition {
    mlr_handle handle;
    mlrdd_mesh *mesh;
    int64_t count;
    int64_t *subdomain_of_cell;
};

#endif

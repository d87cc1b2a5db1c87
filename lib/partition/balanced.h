/* Recursive bisection. Private to this folder. */
#ifndef MLR_PARTITION_BALANCED_H
#define MLR_PARTITION_BALANCED_H

#include "mesh/mesh.h"

/* Labels the cells 0 to `count` - 1, in equal numbers to within one. */
mlrdd_status mlr_balance_cells(const mlrdd_mesh *mesh, int64_t count, mlr_workers *workers,
                               int64_t *labels);

#endif

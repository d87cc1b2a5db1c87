/* A small column for each of many cells of an aquifer. */
#ifndef BENCHMARK_COLUMN_H
#define BENCHMARK_COLUMN_H

#include <mlrdd.h>
#include <stdbool.h>

enum { COLUMNS = 10000, CELLS = 100 };

/* Exits after a failure. */
void check(mlrdd_status status);
double heap_bytes(void);

/* Each has run for two days, on one mesh for all or on its own. Returns the bytes of each. */
double make_columns(mlrdd_solver *columns[COLUMNS], bool share_mesh);
void destroy_columns(mlrdd_solver *columns[COLUMNS]);

#endif

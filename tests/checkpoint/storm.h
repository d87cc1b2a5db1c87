/* A problem that uses every kind of state, and a scratch folder to save it in. */
#ifndef TESTS_STORM_H
#define TESTS_STORM_H

#include "fixture.h"

/* Rain ponds on "top" until STORM_END and then evaporates. There are also "bottom", "roots",
 * "well", the plane "middle" and the zone "upper". */
#define STORM_END 0.15
mlrdd_solver *make_storm(int dimension, const char *options);
/* Without its well and its observers. */
mlrdd_solver *make_bare_storm(mlrdd_mesh *mesh, const char *options);
void add_well_and_observers(mlrdd_solver *solver);

/* Also every budget term, counter and monitor. */
void assert_same_storm(mlrdd_solver *a, mlrdd_solver *b);

/* For cmocka_run_group_tests: the tests run in an empty folder, and leave only SAVED in it. */
#define SAVED "saved.mlrdd"
int enter_scratch(void **state);
int leave_scratch(void **state);

#endif

/* Eight jobs that write files, run one by one and then on eight threads at once. */
#ifndef TESTS_CROWD_H
#define TESTS_CROWD_H

#include <mlrdd.h>

enum { CROWD = 8 };

/* Writes into the folder, which exists and is empty. */
typedef mlrdd_status (*member_fn)(int member, const char *folder);

/* Each job writes the same bytes in the crowd, under the present locale, as it does alone under the
 * C locale. Only the line with a summary's wall time may differ. */
void assert_crowd_changes_nothing(member_fn job);

#endif

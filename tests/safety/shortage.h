/* Running a job once for each of its allocations, with that one failing. */
#ifndef TESTS_SHORTAGE_H
#define TESTS_SHORTAGE_H

#include "check.h"
#include "story.h"

typedef mlrdd_status (*job_fn)(const void *context, ending *result);

typedef struct shortages {
    long in_mlrdd, in_suitesparse;
} shortages;

/* The job passes each failure to this, which checks it and brings the memory back. */
bool end_shortage(mlrdd_status status);

/* Every run must report its failure, leak no memory, leave no file open or half written, and end
 * as the run without a failure does. */
shortages fail_each_allocation(job_fn job, const void *context);

#endif

/* One host's whole use of a solver, from the mesh to the files, with a say in what fails. It makes
 * no assertion, so that any thread can run it. */
#ifndef TESTS_STORY_H
#define TESTS_STORY_H

#include <mlrdd.h>
#include <stdbool.h>

typedef enum callback_kind { LAW, VALUE, MESSAGE } callback_kind;

typedef struct story {
    int dimension;
    int64_t divisions;   /* along each axis */
    const char *options; /* as "name=value name=value" */
    const char *folder;  /* for its files, or NULL to write none */
    /* Asked after a failed call whether to make it again. NULL says no. */
    bool (*retries)(mlrdd_status status);
    /* What a callback returns, after it has written its values, if any. NULL gives 0. */
    int (*answers)(callback_kind kind, double *first_value);
} story;

enum { MOST_CELLS = 512 };

typedef struct ending {
    double pressure[MOST_CELLS];
    double time, water, inflow, crossed, probed, slope, balance_error;
} ending;

mlrdd_status tell(const story *plan, ending *result);
/* The largest, in any of their numbers. NaN if one is. */
double difference(const ending *a, const ending *b);

/* Returns from the caller if the call fails for good. */
#define PERSIST(retries, call)                     \
    do {                                           \
        mlrdd_status outcome;                      \
        while ((outcome = (call)) != MLRDD_OK)     \
            if (!(retries) || !(retries)(outcome)) \
                return outcome;                    \
    } while (0)

#endif

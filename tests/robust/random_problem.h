/* Hard problems drawn from a seed. Each has a solution: water is never forced where it cannot go.
 */
#ifndef TESTS_RANDOM_PROBLEM_H
#define TESTS_RANDOM_PROBLEM_H

#include <mlrdd.h>
#include <stdbool.h>

typedef struct random_problem {
    mlrdd_solver *solver;
    int dimension;
    double end;
    char description[1024];
} random_problem;

/* In metres and seconds, with every option at its default. The caller destroys the solver.
 * `in_the_field` gives weather, roots, open water and wells in place of prescribed boundaries. */
mlrdd_status random_problem_create(int64_t seed, bool in_the_field, random_problem *problem);

#endif

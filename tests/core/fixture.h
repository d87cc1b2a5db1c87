/* Small problems, and reading a solver in one line. */
#ifndef TESTS_FIXTURE_H
#define TESTS_FIXTURE_H

#include "materials.h"

#include <stdbool.h>

enum { MOST_VALUES = 1024 };

typedef struct reals {
    int64_t count;
    double at[MOST_VALUES];
} reals;

typedef struct indices {
    int64_t count;
    int64_t at[MOST_VALUES];
} indices;

/* Every scheme under both discretisations, as options. */
enum { METHOD_COUNT = 10 };
extern const char *const methods[METHOD_COUNT];

/* The unit box, moved by `shift` along each axis, with its inner vertices displaced. It has the
 * regions "lower" and "upper" and the patches "bottom", "top" and "all". */
mlrdd_mesh *make_mesh(int dimension, double shift);

/* Gardner's law with this alpha, no residual water and a porosity of 0.4. */
#define SOIL_ALPHA 1.5
mlrdd_material *make_soil(void);
/* The same curve for a host's material: saturation or permeability from pressure. */
int exponential_law(void *user, int64_t n, const double *pressure, double *value, double *slope);
int identity_law(void *user, int64_t n, const double *saturation, double *value, double *slope);

/* From "name=value name=value". */
void set_options(mlrdd_solver *solver, const char *options);

/* These take over the handles that they are given. The tolerance is tight unless set. */
mlrdd_solver *make_solver(mlrdd_mesh *mesh, mlrdd_material *material, const char *options);
/* Moist soil is wetted through "top", drains through "bottom" and loses water to "roots". */
mlrdd_solver *make_wetting(int dimension, mlrdd_material *material, const char *options);
void describe_wetting(mlrdd_solver *solver);

#define STEP 0.02
void take_steps(mlrdd_solver *solver, int count);
void converge(mlrdd_solver *solver);
/* The pressure after that many more steps. Destroys the solver. */
reals finish(mlrdd_solver *solver, int steps);

reals field_of(mlrdd_solver *solver, mlrdd_field field);
void get_geometry(const mlrdd_solver *solver, mlrdd_geometry what, double *values);
void get_topology(const mlrdd_solver *solver, mlrdd_topology what, int64_t *values);
double scalar_of(mlrdd_solver *solver, mlrdd_scalar scalar);
int64_t counter_of(mlrdd_solver *solver, mlrdd_counter counter);
double budget_of(const mlrdd_solver *solver, const char *condition, mlrdd_budget term);

double largest_difference(reals a, reals b);
#define assert_alike(a, b, tolerance) assert_near(largest_difference(a, b), 0, tolerance)

/* Of the problem `make_wetting`: every field, the clock, the water and the budget. */
void assert_same_bits(mlrdd_solver *a, mlrdd_solver *b);

/* A test that calls `check` with each method in each dimension, and names the one that fails. */
#define METHOD_TEST(check)                                                  \
    {                                                                       \
#check, run_method_check, NULL, name_failed_method, &(method_check) \
        {                                                                   \
            check                                                           \
        }                                                                   \
    }

typedef struct method_check {
    void (*check)(int dimension, const char *method);
} method_check;

void run_method_check(void **state);
int name_failed_method(void **state);

#endif

/* Field problems in a few lines, at default settings. */
#ifndef TESTS_SITE_H
#define TESTS_SITE_H

#include "fixture.h"

/* These take over the handles that they are given. */
mlrdd_solver *make_site(mlrdd_mesh *mesh, mlrdd_material *soil, const char *options);
/* The mesh of `make_mesh`, with the soil of `make_soil` (Ks = 1) at a uniform pressure. */
mlrdd_solver *make_plot(int dimension, const char *options, double pressure);

/* A box from the origin. */
mlrdd_mesh *make_box(int dimension, const double *upper, const int64_t *divisions);
/* The unit box in thin layers, for profiles that need resolving. */
mlrdd_mesh *make_column(int dimension, int64_t layers);
/* A USDA class in metres and days. */
mlrdd_material *make_class(const char *name);

/* Parameters are given as "name=value name=value". A boundary is named after its patch. */
void set_values(mlrdd_solver *solver, const char *condition, const char *values);
void add_boundary(mlrdd_solver *solver, const char *patch, mlrdd_boundary type, const char *values);
void add_source(mlrdd_solver *solver, const char *name, mlrdd_source type, const char *region,
                const char *values);
void add_vertical_well(mlrdd_solver *solver, double x, double bottom, double top,
                       const char *values);

/* Sets the pressure of cells and faces to `at_zero` + `gradient` z. */
void set_profile(mlrdd_solver *solver, double at_zero, double gradient);

/* Advances, and checks that the budget closes. */
void advance(mlrdd_solver *solver, double time);

/* The host frees these arrays. */
double *copy_field(mlrdd_solver *solver, mlrdd_field field, int64_t *length);
double *copy_geometry(const mlrdd_solver *solver, mlrdd_geometry what, int64_t length);

indices cells_above(const mlrdd_solver *solver, double elevation);
int64_t cell_count_of(const mlrdd_solver *solver);
int dimension_of(const mlrdd_solver *solver);
double lowest_of(mlrdd_solver *solver, mlrdd_field field);
double plane_of(const mlrdd_solver *solver, const char *name, mlrdd_budget term);
double zone_of(mlrdd_solver *solver, const char *name, mlrdd_zone_term term);
void assert_patch_pressure(mlrdd_solver *solver, const char *patch, double expected,
                           double tolerance);
/* Rain less evaporation, runoff and the pond is what entered. */
void assert_rain_is_accounted_for(const mlrdd_solver *solver, const char *boundary);

#endif

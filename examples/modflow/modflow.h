/* MODFLOW 6 as a library. It has no C header, and its functions have names such as `solve`, so they
 * are looked up at run time and kept out of the program's own namespace. */
#ifndef EXAMPLES_MODFLOW_H
#define EXAMPLES_MODFLOW_H

/* Each returns 0 for success. Arguments go by reference, as Fortran has them. */
typedef struct modflow {
    int (*initialize)(void); /* reads mfsim.nam in the working directory */
    int (*finalize)(void);
    int (*get_current_time)(double *time);
    int (*get_end_time)(double *time);
    int (*prepare_time_step)(const double *ignored); /* moves the clock to the step's end */
    int (*finalize_time_step)(void);
    int (*prepare_solve)(const int *solution);
    int (*solve)(const int *solution, int *converged); /* one outer iteration */
    int (*finalize_solve)(const int *solution);
    int (*get_value_ptr_double)(const char *address, double **values);
    int (*get_value_ptr_int)(const char *address, int **values);
} modflow;

/* These end the program, with a message, if they fail. */
modflow modflow_load(const char *path);
/* MODFLOW's own storage of a variable, such as "MODEL/X". */
double *modflow_reals(const modflow *library, const char *address);
int *modflow_integers(const modflow *library, const char *address);

#endif

#include "modflow.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void fail(const char *what, const char *detail)
{
    fprintf(stderr, "%s%s\n", what, detail);
    exit(1);
}

/* ISO C has no cast from dlsym's pointer to a function's. */
static void find(void *handle, const char *name, void *function)
{
    void *symbol = dlsym(handle, name);
    if (!symbol)
        fail("this is not MODFLOW 6's library: it lacks ", name);
    memcpy(function, &symbol, sizeof symbol);
}

#define FIND(name) find(handle, #name, &library.name)

modflow modflow_load(const char *path)
{
    modflow library;
    void *handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!handle)
        fail("cannot load MODFLOW 6: ", dlerror());
    FIND(initialize);
    FIND(finalize);
    FIND(get_current_time);
    FIND(get_end_time);
    FIND(prepare_time_step);
    FIND(finalize_time_step);
    FIND(prepare_solve);
    FIND(solve);
    FIND(finalize_solve);
    FIND(get_value_ptr_double);
    FIND(get_value_ptr_int);
    return library;
}

double *modflow_reals(const modflow *library, const char *address)
{
    double *values = NULL;
    if (library->get_value_ptr_double(address, &values) != 0)
        fail("the MODFLOW model has no ", address);
    return values;
}

int *modflow_integers(const modflow *library, const char *address)
{
    int *values = NULL;
    if (library->get_value_ptr_int(address, &values) != 0)
        fail("the MODFLOW model has no ", address);
    return values;
}

/* The table of an instance's functions. */
#include "bmi/instance.h"

Bmi *register_bmi_mlrdd(Bmi *model)
{
    if (!model)
        return NULL;
    *model = (Bmi){0};
    mlr_bmi_register_run(model);
    mlr_bmi_register_exchange(model);
    mlr_bmi_register_grids(model);
    return model;
}

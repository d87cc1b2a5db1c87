/* Alone in its file, so that the archive links beside another model that defines it too. */
#include <mlrdd-bmi.h>

Bmi *register_bmi(Bmi *model)
{
    return register_bmi_mlrdd(model);
}

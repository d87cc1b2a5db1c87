/* The problem of ../host.c through the Basic Model Interface. The host supplies the head on top.
 * cc host.c $(pkg-config --cflags --libs mlrdd-scenario) && ./a.out host.ini */
#include <mlrdd-bmi.h>
#include <stdio.h>
#include <stdlib.h>

#define TRY(call)                                        \
    do {                                                 \
        if ((call) != BMI_SUCCESS) {                     \
            fprintf(stderr, "%s\n", mlrdd_last_error()); \
            exit(1);                                     \
        }                                                \
    } while (0)

int main(int argc, char **argv)
{
    Bmi model;
    void *heads, *water;
    int grid, faces;
    double time, end;

    register_bmi(&model);
    TRY(model.initialize(&model, argc > 1 ? argv[1] : "host.ini"));
    TRY(model.get_value_ptr(&model, "water", &water));
    TRY(model.get_value_ptr(&model, "top.value", &heads));
    TRY(model.get_var_grid(&model, "top.value", &grid));
    TRY(model.get_grid_size(&model, grid, &faces));
    for (int face = 0; face < faces; face++)
        ((double *)heads)[face] = -0.1;

    TRY(model.get_end_time(&model, &end));
    do {
        TRY(model.update(&model));
        TRY(model.get_current_time(&model, &time));
    } while (time < end);
    printf("%.8f\n", *(double *)water);
    TRY(model.finalize(&model));
    return 0;
}

#include "sweep.h"

#include <math.h>

double series_at(series values, int index)
{
    return index == 0
               ? values.first
               : values.first * pow(values.last / values.first, index / (values.count - 1.0));
}

sweep sweep_of_example(const example *problem, int divisions, double step)
{
    return (sweep){
        .problem = *problem,
        .divisions = divisions,
        .step = step,
        .stabilizations = {problem->stabilization / 4, 4 * problem->stabilization, MOST_ROWS},
        .robins = {0.01, 10, 13}};
}

sweep sweep_of_pair(double left, double right, int divisions)
{
    sweep scan = sweep_of_example(&example_1, divisions, 0.01);
    grid mesh = grid_box(2, 1);
    scan.problem.soils[0].conductivity = left;
    scan.problem.soils[1].conductivity = right;
    const double stabilization = 0.51 * example_lipschitz(&scan.problem, &mesh);
    scan.stabilizations = (series){stabilization, stabilization, 1};
    scan.robins = (series){1e-3, 100, MOST_COLUMNS};
    grid_destroy(&mesh);
    return scan;
}

void sweep_run(sweep *scan, const char *stopping)
{
    grid mesh = grid_unstructured(scan->divisions);
    method how = example_method(&scan->problem, MLRDD, PUBLISHED, stopping);
    how.max_iterations = SWEEP_LIMIT;
    scan->best = (trial){HUGE_VAL, 0, 0};
    scan->h = mesh.h;
    for (int row = 0; row < scan->stabilizations.count; row++)
        for (int column = 0; column < scan->robins.count; column++) {
            how.stabilization = series_at(scan->stabilizations, row);
            how.robin = series_at(scan->robins, column);
            const double count =
                example_run(&scan->problem, &mesh, &how, scan->step, SWEEP_STEPS).iterations;
            scan->iterations[row][column] = count;
            if (count < scan->best.iterations)
                scan->best = (trial){count, how.stabilization, how.robin};
        }
    grid_destroy(&mesh);
}

double sweep_untuned(const sweep *scan, scheme which, style manner)
{
    grid mesh = grid_unstructured(scan->divisions);
    method how = example_method(&scan->problem, which, manner, "change");
    how.max_iterations = 10 * SWEEP_LIMIT;
    const cost result = example_run(&scan->problem, &mesh, &how, scan->step, SWEEP_STEPS);
    grid_destroy(&mesh);
    return result.iterations;
}

/* Study 6: how mLRDD's iterations depend on L and alpha, and how the automatic choice compares. */
#include "sweep.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAPS_EACH = 5, MAPS = 2 * MAPS_EACH, VALUES = 4, CASES = MAPS + VALUES * VALUES };
enum { DIVISIONS = 16 };

static const char cache_name[] = "tuning-best.txt";

static void define_cases(sweep *cases)
{
    static const double steps[MAPS_EACH] = {0.1, 0.01, 0.001, 0.01, 0.01};
    static const int divisions[MAPS_EACH] = {DIVISIONS, DIVISIONS, DIVISIONS, 8, 32};
    static const double conductivities[VALUES] = {0.1, 1, 10, 100};
    for (int i = 0; i < MAPS; i++)
        cases[i] = sweep_of_example(i < MAPS_EACH ? &example_1 : &example_2,
                                    divisions[i % MAPS_EACH], steps[i % MAPS_EACH]);
    for (int i = 0; i < VALUES * VALUES; i++)
        cases[MAPS + i] =
            sweep_of_pair(conductivities[i / VALUES], conductivities[i % VALUES], DIVISIONS);
}

static void write_cache(const char *folder, const sweep *cases)
{
    FILE *file = open_in(folder, cache_name, "w");
    for (const sweep *scan = cases; scan < cases + CASES; scan++)
        fprintf(file, "%g %g %g\n", scan->best.iterations, scan->best.stabilization,
                scan->best.robin);
    close_file(file);
}

static void read_cache(const char *folder, sweep *cases)
{
    FILE *file = open_in(folder, cache_name, "r");
    for (sweep *scan = cases; scan < cases + CASES; scan++) {
        label line;
        char *rest = fgets(line.text, sizeof line.text, file);
        if (!rest || !((scan->best.iterations = strtod(rest, &rest)) > 0))
            stop("%s/%s is damaged; run the whole study again", folder, cache_name);
        scan->best.stabilization = strtod(rest, &rest);
        scan->best.robin = strtod(rest, &rest);
    }
    close_file(file);
}

static void compare_with_best(const sweep *cases)
{
    double worst[2] = {0, 0};
    table("Mean iterations under `stopping = change`. A dash is no convergence.",
          "Example | K₁, K₂ | Cells | τ | Best L | Best α | Best count | Automatic | Ratio | "
          "Defaults | Ratio");
    for (const sweep *scan = cases; scan < cases + CASES; scan++) {
        printf("| %s | %g, %g | %d | %g | %.3g | %.3g | %s |", scan->problem.name,
               scan->problem.soils[0].conductivity, scan->problem.soils[1].conductivity,
               4 * scan->divisions * scan->divisions, scan->step, scan->best.stabilization,
               scan->best.robin, count_label(scan->best.iterations).text);
        for (int i = 0; i < 2; i++) {
            const double count = sweep_untuned(scan, MLRDD, i == 0 ? AUTOMATIC : DEFAULTS);
            const double ratio = isfinite(count) ? count / scan->best.iterations : HUGE_VAL;
            printf(" %s | %.2f |", count_label(count).text, ratio);
            worst[i] = fmax(worst[i], ratio);
        }
        putchar('\n');
    }
    putchar('\n');
    target(worst[0] <= 1.3,
           "automatic L and α without acceleration need at most 1.3 times the best count (%.2f).",
           worst[0]);
    target(worst[1] <= 1, "the defaults need no more than the best count (%.2f times).", worst[1]);
}

static void try_all_pairs(void)
{
    static const double values[] = {0.1, 0.3, 1, 3, 10, 30, 100};
    int solvable = 0, solved = 0;
    table(
        "Mean iterations of Picard / automatic mLRDD / default mLRDD, with K₁ down and K₂ across.",
        "K | 0.1 | 0.3 | 1 | 3 | 10 | 30 | 100");
    for (int i = 0; i < LENGTH(values); i++) {
        printf("| **%g** |", values[i]);
        for (int j = 0; j < LENGTH(values); j++) {
            const sweep scan = sweep_of_pair(values[i], values[j], DIVISIONS);
            const double picard = sweep_untuned(&scan, PICARD, PUBLISHED);
            const double plain = sweep_untuned(&scan, MLRDD, AUTOMATIC);
            const double accelerated = sweep_untuned(&scan, MLRDD, DEFAULTS);
            printf(" %s / %s / %s |", count_label(picard).text, count_label(plain).text,
                   count_label(accelerated).text);
            solvable += isfinite(picard);
            solved += isfinite(picard + plain + accelerated);
        }
        putchar('\n');
    }
    putchar('\n');
    target(solved == solvable, "both converge on every pair on which Picard does (%d of %d).",
           solved, solvable);
}

int main(int argc, char **argv)
{
    static sweep cases[CASES];
    const bool cached = argc == 3 && strcmp(argv[2], "--automatic") == 0;
    const char *folder = folder_argument(argc - cached, argv);
    define_cases(cases);
    if (cached) {
        read_cache(folder, cases);
    } else {
        for (int i = 0; i < CASES; i++)
            sweep_run(&cases[i], "change");
        write_cache(folder, cases);
    }
    compare_with_best(cases);
    try_all_pairs();
    return 0;
}

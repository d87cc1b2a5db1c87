/* Study 5: iterations and time by scheme and mesh. */
#include "manufactured.h"

/* The four schemes, and then mLRDD with a thread for each subdomain. */
enum { ROWS = SCHEMES + 1, MESHES = 3 };

static void show_rows(const example *problem, int divisions, int steps, cost *published)
{
    const double step = 0.001;
    grid mesh = grid_unstructured(divisions);
    for (int row = 0; row < ROWS; row++) {
        const scheme which = row < SCHEMES ? (scheme)row : MLRDD;
        cost spent[SETTINGS] = {0};
        for (int i = 0; i < SETTINGS; i++) {
            method how = example_method(problem, which, settings[i].style, settings[i].stopping);
            how.threads = row < SCHEMES ? 1 : 2;
            /* Threads do not change a count. */
            if (row < SCHEMES || i != UNDER_CHANGE)
                spent[i] = example_run(problem, &mesh, &how, step, steps);
        }
        printf("| %s | %d | %s%s |%s %s |%s\n", problem->name, (int)mesh.cells, scheme_names[which],
               row < SCHEMES ? "" : ", 2 threads", cost_cells(spent[AS_PUBLISHED]).text,
               row < SCHEMES ? count_label(spent[UNDER_CHANGE].iterations).text : "",
               cost_cells(spent[BY_DEFAULT]).text);
        published[row] = spent[AS_PUBLISHED];
    }
    grid_destroy(&mesh);
}

int main(int argc, char **argv)
{
    static const char columns[] = "Example | Cells | Scheme | Published: iterations | ms each | "
                                  "total s | Change: iterations | Defaults: iterations | ms each | "
                                  "total s";
    cost published[ROWS];
    folder_argument(argc, argv);
    table("All 1000 steps. Iterations are means of a step.", columns);
    for (int i = 0; i < 2 * MESHES; i++)
        show_rows(paper_examples[i / MESHES], 5 << i % MESHES, 1000, published);
    table("The first five steps on the mesh of study 1.", columns);
    show_rows(&example_1, 104, 5, published);
    const double whole = published[LSCHEME].seconds_per_iteration;
    printf("\nOn this mesh a published L-scheme iteration costs %.1f times one of mLRDD, and %.1f "
           "times one of mLRDD on two threads.\n",
           whole / published[MLRDD].seconds_per_iteration,
           whole / published[SCHEMES].seconds_per_iteration);
    return 0;
}

/* Study 1: the fields of examples 1 and 2 at t = 0.5. */
#include "errors.h"
#include "shading.h"

#include <math.h>
#include <stdlib.h>

enum { DIVISIONS = 104, STEPS = 50, BANDS = 12, QUANTITIES = 3 };

static const double step = 0.01;

static void draw_arrows(const panel *frame, const raster *across, const raster *up,
                        const char *paint)
{
    const int stride = 10;
    fprintf(frame->file, "<path fill='none' stroke-linecap='round' %s d='", paint);
    for (int row = stride / 2; row < RASTER_ROWS; row += stride)
        for (int column = stride / 2; column < RASTER_COLUMNS; column += stride) {
            const double angle = atan2(-up->values[row][column], across->values[row][column]);
            const double x = panel_x(frame, column / (RASTER_ROWS - 1.0) - 1) + 6 * cos(angle);
            const double y = panel_y(frame, row / (RASTER_ROWS - 1.0)) + 6 * sin(angle);
            for (int stroke = -1; stroke <= 1; stroke++)
                fprintf(frame->file, "M%.1f %.1fl%.1f %.1f", x, y,
                        (stroke ? -5 : -12) * cos(angle + stroke / 2.0),
                        (stroke ? -5 : -12) * sin(angle + stroke / 2.0));
        }
    fputs("'/>\n", frame->file);
}

static panel draw_field(const figure *sheet, int index, const char *title, const char *symbol,
                        const raster *image)
{
    const panel frame =
        figure_panel(sheet, index, title, (axis){"x", -1, 1, false}, (axis){"y", 0, 1, false});
    axis scale = {symbol, HUGE_VAL, -HUGE_VAL, false};
    for (int row = 0; row < RASTER_ROWS; row++)
        for (int column = 0; column < RASTER_COLUMNS; column++) {
            scale.low = fmin(scale.low, image->values[row][column]);
            scale.high = fmax(scale.high, image->values[row][column]);
        }
    draw_bands(&frame, image, scale, BANDS);
    draw_color_bar(&frame, scale, BANDS);
    draw_guide(&frame, 0, 0, 0, 1);
    return frame;
}

static void draw_example(const figure *sheet, int column, mlrdd_solver *solver, const grid *mesh)
{
    static const char *const names[QUANTITIES] = {"pressure", "saturation", "flux"};
    static const char *const symbols[QUANTITIES] = {"p", "S", "|q|"};
    static raster images[QUANTITIES + 2];
    double *values[QUANTITIES + 2] = {field_of(solver, MLRDD_FIELD_PRESSURE),
                                      field_of(solver, MLRDD_FIELD_SATURATION)};
    double *velocity = field_of(solver, MLRDD_FIELD_VELOCITY);
    double *subdomains = field_of(solver, MLRDD_FIELD_SUBDOMAIN);
    for (int i = 2; i < LENGTH(values); i++) {
        values[i] = allocate(mesh->cells, sizeof(double));
        for (int64_t cell = 0; cell < mesh->cells; cell++)
            values[i][cell] = i == 2 ? hypot(velocity[2 * cell], velocity[2 * cell + 1])
                                     : velocity[2 * cell + i - QUANTITIES];
    }
    for (int i = 0; i < LENGTH(values); i++) {
        raster_sample(&images[i], mesh, values[i], subdomains, 0);
        free(values[i]);
    }
    for (int i = 0; i < QUANTITIES; i++) {
        const label title = label_of("Example %d: %s", column + 1, names[i]);
        const panel frame = draw_field(sheet, 2 * i + column, title.text, symbols[i], &images[i]);
        /* Black on a white halo shows on every colour. */
        for (int layer = 0; i == 2 && layer < 2; layer++)
            draw_arrows(&frame, &images[QUANTITIES], &images[QUANTITIES + 1],
                        layer ? "stroke='#000'" : "stroke='#fff' stroke-width='2.6'");
    }
    free(velocity);
    free(subdomains);
}

int main(int argc, char **argv)
{
    figure sheet = figure_open(folder_argument(argc, argv), "fields",
                               "Pressure, saturation and flux of examples 1 and 2 at t = 0.5",
                               (layout){2, QUANTITIES, 280, 140, 2, NULL, 0});
    grid mesh = grid_unstructured(DIVISIONS);
    double worst = 0;
    table(label_of("mLRDD on %d triangles, h = %.4f.", (int)mesh.cells, mesh.h).text,
          "Example | Settings | Iterations a step | Relative error in p | Relative error in q");
    for (int run = 0; run < 2 * SETTINGS; run++) {
        const example *problem = paper_examples[run / SETTINGS];
        const setting *choice = &settings[run % SETTINGS];
        if (run % SETTINGS == UNDER_CHANGE)
            continue; /* minutes on this mesh; study 5 counts a few such steps */
        const method how = example_method(problem, MLRDD, choice->style, choice->stopping);
        mlrdd_solver *solver = example_solver(problem, &mesh, &how);
        const cost spent = run_steps(solver, step, STEPS);
        const errors error = errors_of(solver, problem, &mesh);
        printf("| %s | %s | %s | %.2e | %.2e |\n", problem->name, choice->name,
               count_label(spent.iterations).text, error.relative[ERROR_P],
               error.relative[ERROR_Q]);
        worst = fmax(worst, fmax(error.relative[ERROR_P], error.relative[ERROR_Q]));
        if (spent.steps < STEPS)
            worst = HUGE_VAL;
        if (choice == settings)
            draw_example(&sheet, run / SETTINGS, solver, &mesh);
        mlrdd_solver_destroy(solver);
    }
    putchar('\n');
    finding(worst < 0.02, "the fields are the exact ones to within 2 %% (at most %.2f %% off).",
            100 * worst);
    figure_close(&sheet);
    grid_destroy(&mesh);
    return 0;
}

#include "shading.h"

#include <math.h>
#include <stdlib.h>

/* From dark blue through green to yellow, getting lighter all the way. */
static label color_of(double share)
{
    static const double stops[][3] = {
        {60, 20, 95}, {55, 85, 145}, {30, 145, 140}, {100, 200, 100}, {250, 232, 50}};
    if (!isfinite(share))
        return label_of("#ddd");
    const double place = fmin(fmax(share, 0), 0.999) * (LENGTH(stops) - 1);
    const double *from = stops[(int)place], *to = stops[(int)place + 1];
    unsigned color = 0;
    for (int i = 0; i < 3; i++)
        color = 256 * color + (unsigned)(from[i] + (to[i] - from[i]) * (place - floor(place)));
    return label_of("#%06x", color);
}

void draw_tile(const panel *frame, int column, int columns, int row, int rows, double share)
{
    const double bottom = frame->top + frame->height;
    const double left = round(frame->left + frame->width * column / columns);
    fprintf(frame->file, "<path d='M%g %gH%gV%gH%gz' fill='%s' shape-rendering='crispEdges'/>\n",
            left, round(bottom - frame->height * row / rows),
            round(frame->left + frame->width * (column + 1) / columns),
            round(bottom - frame->height * (row + 1) / rows), left, color_of(share).text);
}

void draw_color_bar(const panel *frame, axis scale, int bands)
{
    panel strip = *frame;
    strip.left += frame->width + 12;
    strip.width = 10;
    strip.y = scale;
    for (int band = 0; band < bands; band++)
        draw_tile(&strip, 0, 1, band, bands, band / (bands - 1.0));
    draw_right_axis(&strip);
}

/* The signed measure of a cell, times d!, with one corner moved to `point`. */
static double measure_with(const grid *mesh, int64_t cell, int moved, const double *point)
{
    double edges[3][3] = {[2][2] = 1}, sum = 0;
    const double *origin = moved == 0 ? point : grid_corner(mesh, cell, 0);
    for (int i = 0; i < mesh->dimension; i++)
        for (int j = 0; j < mesh->dimension; j++)
            edges[i][j] = (moved == i + 1 ? point : grid_corner(mesh, cell, i + 1))[j] - origin[j];
    for (int j = 0; j < 3; j++)
        sum += edges[0][j] * (edges[1][(j + 1) % 3] * edges[2][(j + 2) % 3] -
                              edges[1][(j + 2) % 3] * edges[2][(j + 1) % 3]);
    return sum;
}

typedef struct mean {
    double sum, weight;
} mean;

static void sample_cell(raster *image, const grid *mesh, int64_t cell, const mean *at_vertices,
                        double section)
{
    const int d = mesh->dimension, density = RASTER_ROWS - 1;
    const double whole = measure_with(mesh, cell, -1, NULL);
    double low[2] = {HUGE_VAL, HUGE_VAL}, high[2] = {0, 0};
    for (int corner = 0; corner <= d; corner++)
        for (int i = 0; i < 2; i++) {
            const double *x = grid_corner(mesh, cell, corner);
            const double place = density * (i == 0 ? x[0] + 1 : x[d - 1]);
            low[i] = fmin(low[i], ceil(place - 1e-6));
            high[i] = fmax(high[i], floor(place + 1e-6));
        }
    for (int row = (int)low[1]; row <= (int)high[1]; row++)
        for (int column = (int)low[0]; column <= (int)high[0]; column++) {
            double point[] = {(double)column / density - 1, section, 0}, value = 0, least = 1;
            point[d - 1] = (double)row / density;
            for (int corner = 0; corner <= d; corner++) {
                const mean at = at_vertices[mesh->cell_vertices[cell * (d + 1) + corner]];
                const double weight = measure_with(mesh, cell, corner, point) / whole;
                value += weight * at.sum / at.weight;
                least = fmin(least, weight);
            }
            if (least > -1e-9)
                image->values[row][column] = value;
        }
}

void raster_sample(raster *image, const grid *mesh, const double *values, const double *subdomains,
                   double section)
{
    const int corners = mesh->dimension + 1;
    int64_t vertices, done = 0;
    check(mlrdd_mesh_get_count(mesh->mesh, MLRDD_MESH_VERTICES, &vertices));
    for (int subdomain = 0; done < mesh->cells; subdomain++) {
        mean *at_vertices = allocate(vertices, sizeof *at_vertices);
        for (int64_t i = 0; i < mesh->cells * corners; i++)
            if (subdomains[i / corners] == subdomain) {
                at_vertices[mesh->cell_vertices[i]].sum += values[i / corners];
                at_vertices[mesh->cell_vertices[i]].weight++;
            }
        for (int64_t cell = 0; cell < mesh->cells; cell++)
            if (subdomains[cell] == subdomain) {
                sample_cell(image, mesh, cell, at_vertices, section);
                done++;
            }
        free(at_vertices);
    }
}

/* An edge of the raster that the contour crosses: its inner end, and the way to its outer end. */
typedef struct crossing {
    int column, row, way;
} crossing;

typedef struct tracer {
    const panel *frame;
    const raster *image;
    double level;
    bool passed[RASTER_ROWS][RASTER_COLUMNS][4];
} tracer;

typedef struct spot {
    double x, y;
} spot;

static crossing moved(crossing from, int way)
{
    static const int cosines[] = {1, 0, -1, 0};
    return (crossing){from.column + cosines[way % 4], from.row + cosines[(way + 3) % 4], from.way};
}

/* Negative outside the contour, and infinitely so beyond the raster, which closes every loop. */
static double excess(const tracer *trace, crossing at)
{
    return at.column < 0 || at.column >= RASTER_COLUMNS || at.row < 0 || at.row >= RASTER_ROWS
               ? -HUGE_VAL
               : trace->image->values[at.row][at.column] - trace->level;
}

static spot spot_of(const tracer *trace, crossing at)
{
    const crossing outer = moved(at, at.way);
    const double share = excess(trace, at) / (excess(trace, at) - excess(trace, outer));
    const double density = RASTER_ROWS - 1;
    return (spot){
        panel_x(trace->frame, (at.column + share * (outer.column - at.column)) / density - 1),
        panel_y(trace->frame, (at.row + share * (outer.row - at.row)) / density)};
}

static crossing next_crossing(const tracer *trace, crossing at)
{
    const crossing ahead = moved(at, at.way + 1), diagonal = moved(ahead, at.way);
    if (excess(trace, ahead) < 0)
        return (crossing){at.column, at.row, (at.way + 1) % 4};
    return excess(trace, diagonal) < 0
               ? ahead
               : (crossing){diagonal.column, diagonal.row, (at.way + 3) % 4};
}

/* Leaves out the points that would not visibly bend the line, to keep the file small. */
static void trace_loop(tracer *trace, crossing at)
{
    spot last = spot_of(trace, at), held = last;
    fprintf(trace->frame->file, "M%.1f %.1f", last.x, last.y);
    while (!trace->passed[at.row][at.column][at.way]) {
        trace->passed[at.row][at.column][at.way] = true;
        at = next_crossing(trace, at);
        const spot next = spot_of(trace, at);
        if (fabs((held.x - last.x) * (next.y - last.y) - (held.y - last.y) * (next.x - last.x)) >
            0.4) {
            fprintf(trace->frame->file, " %.1f %.1f", held.x, held.y);
            last = held;
        }
        held = next;
    }
    fputc('z', trace->frame->file);
}

static void trace_level(const panel *frame, const raster *image, double level, const char *paint)
{
    tracer trace = {.frame = frame, .image = image, .level = level};
    fprintf(frame->file, "<path %s d='", paint);
    for (int i = 0; i < RASTER_ROWS * RASTER_COLUMNS; i++) {
        const crossing at = {i % RASTER_COLUMNS, i / RASTER_COLUMNS, 0};
        if (excess(&trace, at) >= 0 && excess(&trace, moved(at, 0)) < 0 &&
            !trace.passed[at.row][at.column][0])
            trace_loop(&trace, at);
    }
    fputs("'/>\n", frame->file);
}

void draw_bands(const panel *frame, const raster *image, axis scale, int bands)
{
    draw_tile(frame, 0, 1, 0, 1, 0);
    for (int band = 1; band < bands; band++)
        trace_level(frame, image, scale.low + (scale.high - scale.low) * band / bands,
                    label_of("fill='%s'", color_of(band / (bands - 1.0)).text).text);
}

void draw_contour(const panel *frame, const raster *image, double level)
{
    trace_level(frame, image, level, "fill='none' stroke='#d00' stroke-width='1.5'");
}

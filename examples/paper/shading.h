/* Colour in a panel: tiles, filled contours of a field, and the bar that explains them. */
#ifndef PAPER_SHADING_H
#define PAPER_SHADING_H

#include "figure.h"
#include "grid.h"

/* A bar of `bands` colours at the right of a panel. */
void draw_color_bar(const panel *frame, axis scale, int bands);

/* Tile (column, row) of a panel cut evenly, from the lower left. `share` runs from 0 to 1 along the
 * colour bar; one that is not finite is grey. */
void draw_tile(const panel *frame, int column, int columns, int row, int rows, double share);

enum { RASTER_COLUMNS = 121, RASTER_ROWS = 61 };

/* Values at even points of (-1, 1) x (0, 1), the ends included. */
typedef struct raster {
    double values[RASTER_ROWS][RASTER_COLUMNS];
} raster;

/* Averages cell values to the vertices, subdomain by subdomain, and interpolates. A 3D mesh is cut
 * at y = `section`. */
void raster_sample(raster *image, const grid *mesh, const double *values, const double *subdomains,
                   double section);

void draw_bands(const panel *frame, const raster *image, axis scale, int bands);

/* Outlines the places where the field is at least `level`. */
void draw_contour(const panel *frame, const raster *image, double level);

#endif

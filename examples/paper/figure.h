/* SVG figures: a sheet of panels, each with its axes. */
#ifndef PAPER_FIGURE_H
#define PAPER_FIGURE_H

#include "report.h"

typedef struct axis {
    const char *name;
    double low, high;
    bool logarithmic;
} axis;

typedef struct layout {
    int columns, rows;
    double width, height; /* of a panel's frame, in pixels */
    int bars;             /* colour bars in a row: 0, 1 or `columns` */
    const char *const *legend;
    int legend_count; /* the names of line styles 0, 1, ... */
} layout;

typedef struct figure {
    FILE *file;
    layout sheet;
} figure;

typedef struct panel {
    FILE *file;
    double left, top, width, height;
    axis x, y;
} panel;

/* Starts FOLDER/NAME.svg, and prints the Markdown that shows it. */
figure figure_open(const char *folder, const char *name, const char *caption, layout sheet);
void figure_close(figure *sheet);

/* Draws the title and axes of panel number `index`, counted along rows. */
panel figure_panel(const figure *sheet, int index, const char *title, axis x, axis y);

/* Where a value lies along an axis, from 0 to 1, and on the sheet. */
double axis_share(axis along, double value);
double panel_x(const panel *frame, double x);
double panel_y(const panel *frame, double y);

/* Draws the outline, ticks and name of an upright axis at the right of a strip. */
void draw_right_axis(const panel *strip);

/* A curve with markers, broken where a value cannot be shown. NULL `x` means 1, 2, ... */
void draw_curve(const panel *frame, int style, int count, const double *x, const double *y);

/* A thin dashed line. */
void draw_guide(const panel *frame, double x0, double y0, double x1, double y1);

#endif

/* Text, axes and lines in HTML and SVG. It knows nothing of soil. */
#ifndef MLR_REPORT_DRAWING_H
#define MLR_REPORT_DRAWING_H

#include "scenario/outputs/report/record.h"

/* text.c */

typedef struct mlr_label {
    char text[64];
} mlr_label;

mlr_label mlr_make_label(const char *format, ...) MLR_PRINTF(1, 2);
/* With as many decimals as give `scale` that many digits. A dash if it is not finite. */
mlr_label mlr_number_beside(double value, double scale, int digits);
/* To four digits, or more for a large whole part. */
mlr_label mlr_number(double value);
/* To six digits, with no zeros at the end. */
mlr_label mlr_plain_number(double value);
void mlr_write_markup(mlr_output *output, const char *markup);
/* Users' text, so that it stays text in an element or an attribute. */
void mlr_write_html(mlr_output *output, const char *text);

/* axes.c */

enum { MLR_MOST_TICKS = 24 };

/* Near the end of the year 9999. A longer run is shown without dates. */
#define MLR_LAST_INSTANT 2.534e11

typedef enum mlr_scale { MLR_LINEAR, MLR_LOGARITHMIC, MLR_SIGNED_LOGARITHMIC } mlr_scale;

typedef struct mlr_range {
    double low, high;
} mlr_range;

#define MLR_EMPTY_RANGE ((mlr_range){HUGE_VAL, -HUGE_VAL})

typedef struct mlr_axis {
    mlr_range range;
    mlr_scale scale;
    double knee; /* where a signed logarithm turns linear */
    mlr_label title;
    int count;
    double ticks[MLR_MOST_TICKS];
    mlr_label labels[MLR_MOST_TICKS];
} mlr_axis;

void mlr_range_include(mlr_range *range, double value);
/* The least of 1, 2, 5, 10 and so on, or their tenths, that reaches `least`. */
double mlr_round_up(double least);
/* Each has at most about `parts` parts. The first keeps the range, and the others widen it. */
void mlr_fit_exact_axis(mlr_axis *axis, mlr_range range, int parts);
void mlr_fit_axis(mlr_axis *axis, mlr_range range, int parts);
void mlr_fit_logarithmic_axis(mlr_axis *axis, mlr_range range, int parts);
/* Logarithmic on both sides of 0 if very dry soil would flatten all else. */
void mlr_fit_pressure_axis(mlr_axis *axis, mlr_range range, int parts, double metres);
/* With dates and a title, or false if the clock has no calendar for that range. */
bool mlr_fit_date_axis(mlr_axis *axis, mlr_range range, mlr_clock clock);
/* From 0 at its low end to 1 at its high one. */
double mlr_axis_share(const mlr_axis *axis, double value);

/* plot.c */

enum { MLR_PAGE_WIDTH = 680, MLR_PLOT_LEFT = 66, MLR_PLOT_RIGHT = 30 };

typedef struct mlr_plot {
    mlr_output *output;
    mlr_axis x, y;
    double width, height; /* within the frame */
    mlr_label heading;
    bool headed, gridded;
} mlr_plot;

void mlr_plot_open(const mlr_plot *plot);
void mlr_plot_close(const mlr_plot *plot);
/* From values to the drawing's coordinates. */
mlr_point mlr_plot_place(const mlr_plot *plot, double x, double y);

/* Writes a path, and leaves out points that the eye would not miss. */
typedef struct mlr_pen {
    mlr_output *output;
    bool down;
    mlr_point anchor, heading, tip;
} mlr_pen;

typedef struct mlr_style {
    const char *color;
    bool dashed;
} mlr_style;

mlr_style mlr_nth_style(int index);
/* `format` gives the path's attributes. */
mlr_pen mlr_pen_open(mlr_output *output, const char *format, ...) MLR_PRINTF(2, 3);
mlr_pen mlr_pen_open_line(mlr_output *output, mlr_style style);
/* A NaN lifts the pen. */
void mlr_pen_draw(mlr_pen *pen, mlr_point point);
void mlr_pen_lift(mlr_pen *pen);
void mlr_pen_close(mlr_pen *pen);
/* A legend's entry, whose text is the user's. `more` is markup. */
void mlr_write_key(mlr_output *output, mlr_style style, bool filled, const char *text,
                   const char *more);

/* contours.c */

/* Values on a raster, NaN outside the mesh, with the pixels' places in the drawing. */
typedef struct mlr_surface {
    mlr_point places[MLR_RASTER_SIZE];
    float values[MLR_RASTER_SIZE];
} mlr_surface;

/* Draws where the values pass `level`. If `closed`, it goes round all that lies at or above it. */
void mlr_draw_contour(mlr_pen *pen, const mlr_surface *surface, double level, bool closed);

#endif

/* A plot's frame, its lines and its legend, as SVG. */
#include "scenario/outputs/report/drawing.h"

#include <math.h>

enum { TOP = 10, HEADING = 14, BOTTOM = 42, TICK = 4 };

static const double unseen = 0.12, farthest = 9999; /* in the drawing's units */

mlr_point mlr_plot_place(const mlr_plot *plot, double x, double y)
{
    return (mlr_point){MLR_PLOT_LEFT + plot->width * mlr_axis_share(&plot->x, x),
                       TOP + (plot->headed ? HEADING : 0) +
                           plot->height * (1 - mlr_axis_share(&plot->y, y))};
}

static void draw_ticks(const mlr_plot *plot, mlr_point corner)
{
    mlr_output *output = plot->output;
    for (int i = 0; i < plot->x.count; i++) {
        const double x = mlr_plot_place(plot, plot->x.ticks[i], plot->y.range.low).x;
        mlr_output_print(output, "<path class=\"grid\" d=\"M%.1f %.1fv%.1f\"/>", x, corner.y + TICK,
                         -TICK - (plot->gridded ? plot->height : 0));
        mlr_output_print(output, "<text x=\"%.1f\" y=\"%.1f\">%s</text>\n", x, corner.y + 17,
                         plot->x.labels[i].text);
    }
    for (int i = 0; i < plot->y.count; i++) {
        const double y = mlr_plot_place(plot, plot->x.range.low, plot->y.ticks[i]).y;
        mlr_output_print(output, "<path class=\"%s\" d=\"M%.1f %.1fh%.1f\"/>",
                         plot->y.ticks[i] == 0 ? "frame" : "grid", corner.x - TICK, y,
                         TICK + (plot->gridded ? plot->width : 0));
        mlr_output_print(output, "<text class=\"end\" x=\"%.1f\" y=\"%.1f\">%s</text>\n",
                         corner.x - 7, y + 4, plot->y.labels[i].text);
    }
}

void mlr_plot_open(const mlr_plot *plot)
{
    mlr_output *output = plot->output;
    const mlr_point corner = mlr_plot_place(plot, plot->x.range.low, plot->y.range.low);
    const double width = MLR_PLOT_LEFT + plot->width + MLR_PLOT_RIGHT;
    mlr_output_print(output,
                     "<svg class=\"plot\" viewBox=\"0 0 %.0f %.0f\" style=\"width:%.1f%%\" "
                     "role=\"img\" aria-label=\"%s against %s\">\n",
                     width, corner.y + BOTTOM, floor(1000 * width / MLR_PAGE_WIDTH) / 10,
                     plot->y.title.text, plot->x.title.text);
    if (plot->headed)
        mlr_output_print(output, "<text class=\"heading\" x=\"%d\" y=\"%d\">%s</text>\n",
                         MLR_PLOT_LEFT, HEADING + 3, plot->heading.text);
    draw_ticks(plot, corner);
    mlr_output_print(output,
                     "<text x=\"%.1f\" y=\"%.1f\">%s</text>"
                     "<text transform=\"translate(11 %.1f) rotate(-90)\">%s</text>\n",
                     corner.x + plot->width / 2, corner.y + 34, plot->x.title.text,
                     corner.y - plot->height / 2, plot->y.title.text);
}

void mlr_plot_close(const mlr_plot *plot)
{
    const mlr_point top = mlr_plot_place(plot, plot->x.range.low, plot->y.range.high);
    mlr_output_print(plot->output, "<path class=\"frame\" d=\"M%.1f %.1fv%.1fh%.1f\"/></svg>",
                     top.x, top.y, plot->height, plot->width);
}

/* Okabe and Ito's colours, which the colour-blind can tell apart. */
mlr_style mlr_nth_style(int index)
{
    static const char *const colors[] = {"#0072b2", "#d55e00", "#009e73",
                                         "#cc79a7", "#e69f00", "#56b4e9"};
    return (mlr_style){colors[index % MLR_LENGTH(colors)], index / MLR_LENGTH(colors) % 2 == 1};
}

mlr_pen mlr_pen_open(mlr_output *output, const char *format, ...)
{
    char attributes[160];
    va_list arguments;
    va_start(arguments, format);
    mlr_format_list(attributes, sizeof attributes, format, arguments);
    va_end(arguments);
    mlr_output_print(output, "<path %s d=\"", attributes);
    return (mlr_pen){.output = output};
}

mlr_pen mlr_pen_open_line(mlr_output *output, mlr_style style)
{
    return mlr_pen_open(output, "class=\"line%s\" stroke=\"%s\"", style.dashed ? " dashed" : "",
                        style.color);
}

/* Writes backwards from `end`. With printf, these numbers would be most of the report's cost. */
static char *put_coordinate(char *end, double value, char before)
{
    int tenths = (int)(10 * (value < 0 ? 0 : value > farthest ? farthest : value) + 0.5);
    if (tenths % 10) {
        *--end = (char)('0' + tenths % 10);
        *--end = '.';
    }
    do {
        tenths /= 10;
        *--end = (char)('0' + tenths % 10);
    } while (tenths >= 10);
    *--end = before;
    return end;
}

static void put_point(mlr_pen *pen, mlr_point point, char command)
{
    char text[16], *end = text + sizeof text;
    const char *start = put_coordinate(put_coordinate(end, point.y, ','), point.x, command);
    mlr_output_write(pen->output, start, (size_t)(end - start));
    pen->anchor = pen->tip = point;
    pen->heading = (mlr_point){0, 0};
}

/* Whether the point goes on along the line from the anchor. */
static bool continues(const mlr_pen *pen, mlr_point point)
{
    const mlr_point way = pen->heading;
    return fabs(way.x * (point.y - pen->anchor.y) - way.y * (point.x - pen->anchor.x)) <= unseen &&
           way.x * (point.x - pen->tip.x) + way.y * (point.y - pen->tip.y) >= 0;
}

void mlr_pen_draw(mlr_pen *pen, mlr_point point)
{
    if (isnan(point.x + point.y)) {
        mlr_pen_lift(pen);
        return;
    }
    if (!pen->down)
        put_point(pen, point, 'M');
    else if (!continues(pen, point))
        put_point(pen, pen->tip, ' ');
    const double x = point.x - pen->anchor.x, y = point.y - pen->anchor.y;
    if (pen->heading.x == 0 && pen->heading.y == 0 && x * x + y * y > unseen * unseen)
        pen->heading = (mlr_point){x / sqrt(x * x + y * y), y / sqrt(x * x + y * y)};
    pen->down = true;
    pen->tip = point;
}

void mlr_pen_lift(mlr_pen *pen)
{
    if (pen->down)
        put_point(pen, pen->tip, ' ');
    pen->down = false;
}

void mlr_pen_close(mlr_pen *pen)
{
    mlr_pen_lift(pen);
    mlr_write_markup(pen->output, "\"/>\n");
}

void mlr_write_key(mlr_output *output, mlr_style style, bool filled, const char *text,
                   const char *more)
{
    mlr_write_markup(output, "<span class=\"key\"><svg viewBox=\"0 0 22 10\">");
    if (filled)
        mlr_output_print(output, "<path fill=\"%s\" fill-opacity=\"%s\" d=\"M6 0h16v10H6z\"/>",
                         style.color, style.dashed ? ".5" : "1");
    else
        mlr_output_print(output, "<path class=\"line%s\" stroke=\"%s\" d=\"M1 5h20\"/>",
                         style.dashed ? " dashed" : "", style.color);
    mlr_write_markup(output, "</svg>");
    mlr_write_html(output, text);
    mlr_output_print(output, "%s</span>\n", more);
}

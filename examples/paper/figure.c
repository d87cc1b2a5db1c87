#include "figure.h"

#include <math.h>

enum { LEFT = 58, RIGHT = 14, ABOVE = 26, BELOW = 42, BAR = 66, LEGEND = 26, MOST_MARKERS = 20 };

typedef enum edge { BOTTOM_EDGE, LEFT_EDGE, RIGHT_EDGE } edge;

/* Okabe and Ito's colours, each with its own marker for print in grey. */
static const struct {
    const char *color, *marker;
} styles[] = {{"#d55e00", "m0-3.5 3.3 6h-6.6z"},
              {"#009e73", "m-2.5-2.5h5v5h-5z"},
              {"#e69f00", "m0-3.5 3.5 3.5-3.5 3.5-3.5-3.5z"},
              {"#0072b2", "m-2.8 0a2.8 2.8 0 1 0 0-.01z"},
              {"#000000", "m0 3.5 3.3-6h-6.6z"},
              {"#cc79a7", "m3.5 0-6 3.3v-6.6z"}};

static void text(FILE *file, double x, double y, const char *anchor, const char *words)
{
    fprintf(file, "<text x='%.1f' y='%.1f' text-anchor='%s'>%s</text>\n", x, y, anchor, words);
}

static void marker(FILE *file, int style, double x, double y)
{
    fprintf(file, "<path d='M%.1f %.1f%s' fill='%s'/>", x, y, styles[style].marker,
            styles[style].color);
}

static void draw_legend(FILE *file, const layout *sheet, double width, double y)
{
    const double pitch = fmin(150, (width - LEFT) / sheet->legend_count);
    for (int style = 0; style < sheet->legend_count; style++) {
        const double x = (width + LEFT - pitch * sheet->legend_count) / 2 + pitch * style;
        fprintf(file, "<path d='M%.1f %.1fh24' stroke='%s' stroke-width='1.3'/>", x, y,
                styles[style].color);
        marker(file, style, x + 12, y);
        text(file, x + 30, y + 4, "start", sheet->legend[style]);
    }
}

figure figure_open(const char *folder, const char *name, const char *caption, layout sheet)
{
    const double width = sheet.columns * (LEFT + sheet.width + RIGHT) + sheet.bars * BAR;
    const double height =
        sheet.rows * (ABOVE + sheet.height + BELOW) + (sheet.legend_count > 0 ? LEGEND : 0);
    FILE *file = open_in(folder, label_of("%s.svg", name).text, "w");
    printf("\n![%s](paper/%s.svg)\n", caption, name);
    fprintf(file,
            "<svg xmlns='http://www.w3.org/2000/svg' width='%g' height='%g' viewBox='0 0 %g %g' "
            "font-family='Helvetica, Arial, sans-serif' font-size='12'>\n<title>%s</title>\n"
            "<rect width='100%%' height='100%%' fill='#fff'/>\n",
            width, height, width, height, caption);
    if (sheet.legend_count > 0)
        draw_legend(file, &sheet, width, height - LEGEND / 2.0);
    return (figure){file, sheet};
}

void figure_close(figure *sheet)
{
    fputs("</svg>\n", sheet->file);
    close_file(sheet->file);
}

double axis_share(axis along, double value)
{
    return along.logarithmic ? log(value / along.low) / log(along.high / along.low)
                             : (value - along.low) / (along.high - along.low);
}

double panel_x(const panel *frame, double x)
{
    return frame->left + frame->width * axis_share(frame->x, x);
}

double panel_y(const panel *frame, double y)
{
    return frame->top + frame->height * (1 - axis_share(frame->y, y));
}

static bool shows(axis along, double value)
{
    return fabs(axis_share(along, value) - 0.5) <= 0.5 + 1e-9;
}

static void tick(const panel *frame, edge side, double value, const char *words)
{
    if (!shows(side == BOTTOM_EDGE ? frame->x : frame->y, value))
        return;
    if (side == BOTTOM_EDGE) {
        const double x = panel_x(frame, value), y = frame->top + frame->height;
        fprintf(frame->file, "<path d='M%.1f %.1fv4' stroke='#000'/>", x, y);
        text(frame->file, x, y + 18, "middle", words);
        return;
    }
    const bool right = side == RIGHT_EDGE;
    const double x = right ? frame->left + frame->width : frame->left - 4,
                 y = panel_y(frame, value);
    fprintf(frame->file, "<path d='M%.1f %.1fh4' stroke='#000'/>", x, y);
    text(frame->file, x + (right ? 7 : -3), y + 4, right ? "start" : "end", words);
}

static void linear_ticks(const panel *frame, edge side, axis along, double most)
{
    static const double multiples[] = {1, 2, 5, 10};
    const double least = (along.high - along.low) / most, unit = pow(10, floor(log10(least)));
    int choice = 0;
    while (choice < 3 && multiples[choice] * unit < least)
        choice++;
    const double spacing = multiples[choice] * unit;
    for (long i = lround(along.low / spacing); i <= lround(along.high / spacing); i++)
        tick(frame, side, (double)i * spacing,
             label_of("%s%g", i < 0 ? "−" : "", fabs((double)i * spacing)).text);
}

static void logarithmic_ticks(const panel *frame, edge side, axis along, double most)
{
    static const double multiples[] = {1, 2, 5};
    const double decades = log10(along.high / along.low);
    const int stride = (int)ceil(decades / most);
    for (int power = (int)floor(log10(along.low)); power <= (int)ceil(log10(along.high)); power++)
        if (decades < 1.9)
            for (int i = 0; i < LENGTH(multiples); i++)
                tick(frame, side, multiples[i] * pow(10, power),
                     label_of("%g", multiples[i] * pow(10, power)).text);
        else if (power % stride == 0)
            tick(frame, side, pow(10, power),
                 label_of("10<tspan dy='-5' font-size='9'>%s%d</tspan>", power < 0 ? "−" : "",
                          power < 0 ? -power : power)
                     .text);
}

static void draw_axis(const panel *frame, edge side)
{
    const axis along = side == BOTTOM_EDGE ? frame->x : frame->y;
    const double most = side == BOTTOM_EDGE ? frame->width / 34 : frame->height / 22;
    (along.logarithmic ? logarithmic_ticks : linear_ticks)(frame, side, along, most);
    if (side == BOTTOM_EDGE)
        text(frame->file, frame->left + frame->width / 2, frame->top + frame->height + 34, "middle",
             along.name);
    else
        fprintf(
            frame->file,
            "<text transform='translate(%.1f %.1f)rotate(-90)' text-anchor='middle'>%s</text>\n",
            side == LEFT_EDGE ? frame->left - 43 : frame->left + frame->width + 50,
            frame->top + frame->height / 2, along.name);
}

/* Just outside the frame, so that shading does not cover it. */
static void draw_outline(const panel *frame)
{
    fprintf(frame->file, "<path d='M%g %gh%gv%gH%gz' fill='none' stroke='#000'/>\n",
            frame->left - 0.5, frame->top - 0.5, frame->width + 1, frame->height + 1,
            frame->left - 0.5);
}

void draw_right_axis(const panel *strip)
{
    draw_outline(strip);
    draw_axis(strip, RIGHT_EDGE);
}

panel figure_panel(const figure *sheet, int index, const char *title, axis x, axis y)
{
    const layout *size = &sheet->sheet;
    const int column = index % size->columns, row = index / size->columns;
    const panel frame = {sheet->file,
                         LEFT + column * (LEFT + size->width + RIGHT + (size->bars > 1 ? BAR : 0)),
                         ABOVE + row * (ABOVE + size->height + BELOW),
                         size->width,
                         size->height,
                         x,
                         y};
    text(frame.file, frame.left + frame.width / 2, frame.top - 8, "middle", title);
    draw_outline(&frame);
    draw_axis(&frame, BOTTOM_EDGE);
    draw_axis(&frame, LEFT_EDGE);
    return frame;
}

void draw_curve(const panel *frame, int style, int count, const double *x, const double *y)
{
    const int stride = 1 + (x ? count : (int)frame->x.high) / (MOST_MARKERS + 1);
    bool joined = false;
    /* A nested viewport clips the line to the frame. */
    fprintf(frame->file,
            "<svg x='%g' y='%g' width='%g' height='%g'><path fill='none' stroke='%s' "
            "stroke-width='1.3' d='M0 0",
            frame->left, frame->top, frame->width, frame->height, styles[style].color);
    for (int i = 0; i < count; i++) {
        const double down = panel_y(frame, y[i]) - frame->top;
        if (isfinite(down))
            fprintf(frame->file, "%c%.1f %.1f", joined ? 'L' : 'M',
                    panel_x(frame, x ? x[i] : i + 1) - frame->left, down);
        joined = isfinite(down);
    }
    fputs("'/></svg>", frame->file);
    for (int i = 0; i < count; i++)
        if ((i % stride == 0 || i == count - 1) && shows(frame->x, x ? x[i] : i + 1) &&
            shows(frame->y, y[i]))
            marker(frame->file, style, panel_x(frame, x ? x[i] : i + 1), panel_y(frame, y[i]));
    fputc('\n', frame->file);
}

void draw_guide(const panel *frame, double x0, double y0, double x1, double y1)
{
    fprintf(frame->file,
            "<path d='M%.1f %.1fL%.1f %.1f' stroke='#777' stroke-width='.8' "
            "stroke-dasharray='4 3'/>\n",
            panel_x(frame, x0), panel_y(frame, y0), panel_x(frame, x1), panel_y(frame, y1));
}

/* Contours on a raster. Each is followed with the higher values on its left until it closes, and
 * all outside the mesh counts as lower. */
#include "scenario/outputs/report/drawing.h"

#include <math.h>

/* Flags for the raster with a rim of pixels around it. */
enum { PITCH = MLR_RASTER_ROWS + 2, PADDED = (MLR_RASTER_COLUMNS + 2) * PITCH };
enum { INSIDE = 1, HIGHER = 2, VISITED = 4 };

/* Up, left, down and right: each is a quarter turn from the one before. */
static const int moves[] = {1, -PITCH, -1, PITCH};

static int unpadded(int index)
{
    return (index / PITCH - 1) * MLR_RASTER_ROWS + index % PITCH - 1;
}

static mlr_point crossing(const mlr_surface *surface, int higher, int lower, double level)
{
    const mlr_point from = surface->places[higher], to = surface->places[lower];
    const double top = (double)surface->values[higher];
    const double share = (top - level) / (top - (double)surface->values[lower]);
    return (mlr_point){from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)};
}

/* The contour stands between a higher pixel and its lower neighbour in the direction `way`. */
static void follow(mlr_pen *pen, const mlr_surface *surface, unsigned char *flags, int start,
                   double level, bool closed)
{
    int at = start, way = 0;
    for (bool begun = false;; begun = true) {
        const int facing = at + moves[way], ahead = moves[(way + 1) % 4];
        if (flags[facing] & INSIDE)
            mlr_pen_draw(pen, crossing(surface, unpadded(at), unpadded(facing), level));
        else if (closed)
            mlr_pen_draw(pen, surface->places[unpadded(at)]);
        else
            mlr_pen_lift(pen);
        if (begun && at == start && way == 0)
            break;
        if (way == 0)
            flags[at] |= VISITED;
        if (!(flags[at + ahead] & HIGHER)) {
            way = (way + 1) % 4;
        } else if (flags[facing + ahead] & HIGHER) {
            at = facing + ahead;
            way = (way + 3) % 4;
        } else {
            at += ahead;
        }
    }
    mlr_pen_lift(pen);
}

void mlr_draw_contour(mlr_pen *pen, const mlr_surface *surface, double level, bool closed)
{
    unsigned char flags[PADDED] = {0};
    const float bound = (float)level;
    for (int column = 0; column < MLR_RASTER_COLUMNS; column++) {
        const float *values = surface->values + column * MLR_RASTER_ROWS;
        unsigned char *flag = flags + (column + 1) * PITCH + 1;
        for (int row = 0; row < MLR_RASTER_ROWS; row++)
            flag[row] =
                (unsigned char)(INSIDE * !isnan(values[row]) + HIGHER * (values[row] >= bound));
    }
    for (int at = PITCH; at < PADDED - PITCH; at++)
        if (flags[at] == (INSIDE | HIGHER) && !(flags[at + 1] & HIGHER))
            follow(pen, surface, flags, at, (double)bound, closed);
}

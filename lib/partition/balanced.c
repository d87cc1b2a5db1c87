/* Recursive bisection by planes. Each cut is tried across the coordinate axes and across the
 * piece's principal axes, and the one through the fewest faces wins: extent alone misleads where
 * the cells are stretched. */
#include "partition/balanced.h"

#include "base/vector.h"

#include <math.h>
#include <string.h>

enum { MOST_CUTS = 2 * MLR_MAX_DIMENSION, JACOBI_SWEEPS = 6 };

/* Principal axes that turn by less than this sine are the coordinate axes again. */
static const double least_turn = 1e-9;
/* How much less the third axis weighs than the second in breaking ties. */
static const double third_axis_weight = 1e-3;

typedef struct piece {
    int64_t *cells; /* rising */
    mlr_keyed *keyed;
    int64_t cell_count, first_subdomain, subdomain_count;
    int cut;
} piece;

typedef struct bisection {
    const mlrdd_mesh *mesh;
    const double *origin; /* a vertex, so that map coordinates leave digits for the tilt */
    int64_t *labels;      /* the first subdomain of the piece that holds each cell */
    double (*centers)[3];
    uint8_t *beyond; /* for each cell, a bit for each cut that it lies beyond */
    piece *pieces;   /* by first subdomain */
    int64_t *open;   /* those that this round cuts */
} bisection;

typedef struct frame {
    double axes[3][3];
} frame;

static const frame coordinate_axes = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

static void find_covariance(const bisection *b, const piece *p, double covariance[3][3])
{
    double mean[3] = {0};
    for (int64_t i = 0; i < p->cell_count; i++)
        for (int axis = 0; axis < 3; axis++)
            mean[axis] += b->centers[p->cells[i]][axis];
    for (int axis = 0; axis < 3; axis++)
        mean[axis] /= (double)p->cell_count;
    for (int64_t i = 0; i < p->cell_count; i++) {
        const double *center = b->centers[p->cells[i]];
        for (int row = 0; row < 3; row++)
            for (int column = 0; column < 3; column++)
                covariance[row][column] +=
                    (center[row] - mean[row]) * (center[column] - mean[column]);
    }
}

static void rotate(double cosine, double sine, double *a, double *b)
{
    const double turned = cosine * *a + sine * *b;
    *b = cosine * *b - sine * *a;
    *a = turned;
}

/* Jacobi's method. Returns whether the axes differ from the coordinate axes. */
static bool find_principal_axes(const bisection *b, const piece *p, frame *principal)
{
    double c[3][3] = {{0}};
    find_covariance(b, p, c);
    *principal = coordinate_axes;
    bool turned = false;
    for (int step = 0; step < 3 * JACOBI_SWEEPS; step++) {
        const int i = step % 3, j = (i + 1) % 3;
        if (fabs(c[i][j]) <= least_turn * (c[i][i] + c[j][j]))
            continue;
        const double slope = (c[i][i] - c[j][j]) / (2 * c[i][j]);
        const double tangent = copysign(1, slope) / (fabs(slope) + sqrt(1 + slope * slope));
        const double cosine = 1 / sqrt(1 + tangent * tangent), sine = tangent * cosine;
        for (int k = 0; k < 3; k++) {
            rotate(cosine, sine, &c[i][k], &c[j][k]);
            rotate(cosine, sine, &principal->axes[i][k], &principal->axes[j][k]);
        }
        for (int k = 0; k < 3; k++)
            rotate(cosine, sine, &c[k][i], &c[k][j]);
        turned = true;
    }
    return turned;
}

static void find_extents(const bisection *b, const piece *p, const frame *f, double *extents)
{
    double low[3] = {HUGE_VAL, HUGE_VAL, HUGE_VAL}, high[3] = {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
    for (int64_t i = 0; i < p->cell_count; i++)
        for (int axis = 0; axis < 3; axis++) {
            const double along = mlr_dot3(f->axes[axis], b->centers[p->cells[i]]);
            low[axis] = along < low[axis] ? along : low[axis];
            high[axis] = along > high[axis] ? along : high[axis];
        }
    for (int axis = 0; axis < 3; axis++)
        extents[axis] = high[axis] - low[axis];
}

/* Tilts the axis by less than a layer of cells, so that a layer of equal coordinates is divided
 * along a line and not by rounding or by the cells' numbers. */
static void tilt_axis(const frame *f, int axis, const double *extents, int64_t cell_count,
                      double *direction)
{
    memcpy(direction, f->axes[axis], sizeof f->axes[axis]);
    double rise = extents[axis] / (double)(4 * cell_count);
    for (int step = 1; step < 3; step++) {
        const int other = (axis + step) % 3;
        if (extents[other] <= least_turn * extents[axis])
            continue;
        for (int k = 0; k < 3; k++)
            direction[k] += rise / extents[other] * f->axes[other][k];
        rise *= third_axis_weight;
    }
}

/* Where the cell begins along the direction. Cells that begin at one vertex stay together, which
 * gives smoother cuts than their centres would. */
MLR_KERNEL double start_along(int d, const bisection *b, int64_t cell, const double *direction)
{
    double start = HUGE_VAL;
    for (int i = 0; i <= d; i++) {
        const double *vertex =
            b->mesh->coordinates + d * b->mesh->cell_vertices[cell * (d + 1) + i];
        double along = 0;
        for (int axis = 0; axis < d; axis++)
            along += direction[axis] * (vertex[axis] - b->origin[axis]);
        start = along < start ? along : start;
    }
    return start;
}

MLR_KERNEL void find_keys(int d, const bisection *b, const piece *p, const double *direction)
{
    for (int64_t i = 0; i < p->cell_count; i++)
        p->keyed[i] = (mlr_keyed){start_along(d, b, p->cells[i], direction), p->cells[i]};
}

/* Marks a cut across each axis of the frame, in the bits from `first_cut` up. */
static void mark_cuts(const bisection *b, const piece *p, const frame *f, int first_cut,
                      int64_t near_count)
{
    double extents[3], direction[3];
    find_extents(b, p, f, extents);
    for (int axis = 0; axis < b->mesh->dimension; axis++) {
        tilt_axis(f, axis, extents, p->cell_count, direction);
        if (b->mesh->dimension == 3)
            find_keys(3, b, p, direction);
        else
            find_keys(b->mesh->dimension, b, p, direction);
        mlr_select_smallest(p->cell_count, p->keyed, near_count);
        for (int64_t i = near_count; i < p->cell_count; i++)
            b->beyond[p->keyed[i].index] |= (uint8_t)(1 << (first_cut + axis));
    }
}

static int cheapest_cut(const bisection *b, const piece *p, int cut_count)
{
    const int sides = b->mesh->dimension + 1;
    int64_t crossed[MOST_CUTS] = {0};
    for (int64_t i = 0; i < p->cell_count; i++) {
        const int64_t cell = p->cells[i];
        for (int side = 0; side < sides; side++) {
            const int64_t other =
                b->mesh->face_cells[2 * b->mesh->cell_faces[cell * sides + side] + 1];
            if (other <= cell || b->labels[other] != p->first_subdomain)
                continue;
            for (int cut = 0, parted = b->beyond[cell] ^ b->beyond[other]; parted >> cut; cut++)
                crossed[cut] += parted >> cut & 1;
        }
    }
    int best = 0;
    for (int cut = 1; cut < cut_count; cut++)
        if (crossed[cut] < crossed[best])
            best = cut;
    return best;
}

static int64_t near_cells(const piece *p)
{
    return p->cell_count * (p->subdomain_count / 2) / p->subdomain_count;
}

static mlrdd_status choose_cut(void *context, int64_t index, int thread)
{
    const bisection *b = context;
    piece *p = &b->pieces[b->open[index]];
    const int d = b->mesh->dimension;
    (void)thread;
    for (int64_t i = 0; i < p->cell_count; i++)
        b->beyond[p->cells[i]] = 0;
    mark_cuts(b, p, &coordinate_axes, 0, near_cells(p));
    frame principal;
    const bool turned = find_principal_axes(b, p, &principal);
    if (turned)
        mark_cuts(b, p, &principal, d, near_cells(p));
    p->cut = cheapest_cut(b, p, turned ? 2 * d : d);
    return MLRDD_OK;
}

static void split(const bisection *b, piece *p)
{
    const int64_t half = p->subdomain_count / 2, near = near_cells(p);
    piece *far = &b->pieces[p->first_subdomain + half];
    *far = (piece){p->cells + near,           p->keyed + near,           p->cell_count - near,
                   p->first_subdomain + half, p->subdomain_count - half, 0};
    int64_t kept = 0, moved = 0;
    for (int64_t i = 0; i < p->cell_count; i++)
        if (b->beyond[p->cells[i]] >> p->cut & 1)
            p->keyed[moved++].index = p->cells[i];
        else
            p->cells[kept++] = p->cells[i];
    for (int64_t i = 0; i < moved; i++) {
        far->cells[i] = p->keyed[i].index;
        b->labels[far->cells[i]] = far->first_subdomain;
    }
    p->cell_count = near;
    p->subdomain_count = half;
}

/* Cuts each piece that holds several subdomains, and says whether there was one. */
static bool bisect_pieces(bisection *b, int64_t count, mlr_workers *workers)
{
    int64_t open = 0;
    for (int64_t first = 0; first < count; first += b->pieces[first].subdomain_count)
        if (b->pieces[first].subdomain_count > 1)
            b->open[open++] = first;
    mlr_workers_run(workers, open, choose_cut, b);
    for (int64_t i = 0; i < open; i++)
        split(b, &b->pieces[b->open[i]]);
    return open > 0;
}

mlrdd_status mlr_balance_cells(const mlrdd_mesh *mesh, int64_t count, mlr_workers *workers,
                               int64_t *labels)
{
    mlr_arena arena = {0};
    const piece whole = {.cells = MLR_ARRAY(&arena, int64_t, mesh->cell_count),
                         .keyed = MLR_ARRAY(&arena, mlr_keyed, mesh->cell_count),
                         .cell_count = mesh->cell_count,
                         .subdomain_count = count};
    bisection b = {
        .mesh = mesh,
        .origin = mesh->coordinates + mesh->dimension * mesh->cell_vertices[0],
        .labels = labels,
        .centers = mlr_arena_allocate(&arena, mesh->cell_count, sizeof(double[3])),
        .beyond = MLR_ARRAY(&arena, uint8_t, mesh->cell_count),
        .pieces = MLR_ARRAY(&arena, piece, count),
        .open = MLR_ARRAY(&arena, int64_t, count),
    };
    const mlrdd_status status = mlr_arena_status(&arena);
    if (status == MLRDD_OK) {
        for (int64_t cell = 0; cell < mesh->cell_count; cell++) {
            mlr_mesh_cell_center(mesh, cell, b.centers[cell]);
            for (int axis = 0; axis < mesh->dimension; axis++)
                b.centers[cell][axis] -= b.origin[axis];
            whole.cells[cell] = cell;
            labels[cell] = 0;
        }
        b.pieces[0] = whole;
        while (bisect_pieces(&b, count, workers))
            continue;
    }
    mlr_arena_free(&arena);
    return status;
}

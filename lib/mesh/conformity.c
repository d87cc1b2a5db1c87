/* Once neighbours are known to fit, a mesh conforms if no boundary face touches a cell other than
 * its own. Hanging nodes, unmerged seams and overlapping parts all break that one rule. */
#include "mesh/boundary.h"
#include "mesh/build.h"

#include <math.h>
#include <string.h>

/* Each side of a cell at most doubles a polygon's corners, however rounding falls. */
enum { MOST_CORNERS = MLR_MAX_DIMENSION << MLR_MAX_SIDES };

/* As shares of a cell's height: the most that rounding may be blamed for, which stays well within
 * a face's rim, and the distance within which a message calls two points the same. */
static const double most_slack = 1e-4, same_place = 1e-4;

typedef struct inspection {
    const mlrdd_mesh *mesh;
    const mlr_cell_namer *namer;
} inspection;

typedef struct polygon {
    int count;
    double corners[MOST_CORNERS][3];
} polygon;

/* Keeps the part with normal . point <= level. A segment or a point works as well. */
static void clip(const polygon *whole, const double *normal, double level, polygon *kept)
{
    kept->count = 0;
    const double *from = whole->corners[whole->count - 1];
    double from_excess = mlr_dot3(normal, from) - level;
    for (int i = 0; i < whole->count; i++) {
        const double *to = whole->corners[i];
        const double to_excess = mlr_dot3(normal, to) - level;
        if ((from_excess <= 0) != (to_excess <= 0)) {
            const double share = from_excess / (from_excess - to_excess);
            for (int axis = 0; axis < 3; axis++)
                kept->corners[kept->count][axis] = from[axis] + share * (to[axis] - from[axis]);
            kept->count++;
        }
        if (to_excess <= 0)
            memcpy(kept->corners[kept->count++], to, sizeof kept->corners[0]);
        from = to;
        from_excess = to_excess;
    }
}

/* Whether the core meets the cell once each side has moved out by its margin. */
static bool meets(int dimension, const mlr_solid *solid, const mlr_face_core *core,
                  const double *margins)
{
    polygon polygons[2];
    polygons[0].count = dimension;
    polygons[1].count = 0;
    memcpy(polygons[0].corners, core->corners, sizeof core->corners);
    for (int side = 0; side <= dimension; side++) {
        polygon *kept = &polygons[1 - side % 2];
        clip(&polygons[side % 2], solid->normals[side], solid->levels[side] + margins[side], kept);
        if (kept->count == 0)
            return false;
    }
    return true;
}

/* A point where the cell and the face each have a vertex of their own, or NULL. */
static const double *find_doubled_vertex(const mlrdd_mesh *mesh, const mlr_solid *solid,
                                         int64_t face)
{
    const int d = mesh->dimension;
    int64_t vertices[MLR_MAX_DIMENSION];
    mlr_mesh_face_vertices(mesh, face, vertices);
    for (int i = 0; i < d; i++)
        for (int corner = 0; corner <= d; corner++) {
            const double *a = mesh->coordinates + d * vertices[i];
            const double *b = mlr_mesh_corner(mesh, solid->cell, corner);
            bool doubled = a != b;
            for (int axis = 0; axis < d; axis++)
                doubled = doubled && fabs(a[axis] - b[axis]) <= same_place * solid->height;
            if (doubled)
                return a;
        }
    return NULL;
}

static mlrdd_status fail_touching(const inspection *in, const mlr_solid *solid,
                                  const mlr_face_core *core)
{
    static const char remedy[] = "mesh the parts together, so that they share their nodes and "
                                 "faces (in Gmsh, BooleanFragments or Coherence)";
    const mlrdd_mesh *mesh = in->mesh;
    const mlr_place one = mlr_mesh_name_cell(mesh, in->namer, solid->cell);
    const mlr_place other = mlr_mesh_name_cell(mesh, in->namer, mesh->face_cells[2 * core->face]);
    const double inward = -same_place * solid->height;
    if (meets(mesh->dimension, solid, core, (const double[]){inward, inward, inward, inward}))
        return MLR_FAIL(MLRDD_ERROR_MESH, "the mesh is not conforming: %s overlaps %s; %s",
                        one.text, other.text, remedy);
    const double *doubled = find_doubled_vertex(mesh, solid, core->face);
    if (doubled)
        return MLR_FAIL(MLRDD_ERROR_MESH,
                        "the mesh is not conforming: %s and %s meet along an unmerged seam, with "
                        "duplicate nodes at %s; %s",
                        one.text, other.text, mlr_point_place(mesh->dimension, doubled).text,
                        remedy);
    return MLR_FAIL(MLRDD_ERROR_MESH,
                    "the mesh is not conforming: %s and %s touch without sharing a whole face, as "
                    "at a hanging node; %s",
                    one.text, other.text, remedy);
}

static mlrdd_status check_pair(const void *context, const mlr_solid *solid,
                               const mlr_face_core *core)
{
    const inspection *in = context;
    const int d = in->mesh->dimension;
    const double height = solid->height < core->height ? solid->height : core->height;
    double margins[MLR_MAX_SIDES] = {0};
    for (int side = 0; side <= d; side++) {
        double margin = MLR_TOUCHING_GAP * height;
        for (int axis = 0; axis < 3; axis++)
            margin += fabs(solid->normals[side][axis]) * solid->noise[axis];
        margins[side] = margin < most_slack * height ? margin : most_slack * height;
    }
    if (!meets(d, solid, core, margins) || in->mesh->face_cells[2 * core->face] == solid->cell)
        return MLRDD_OK;
    return fail_touching(in, solid, core);
}

mlrdd_status mlr_mesh_check_boundary(const mlrdd_mesh *mesh, const mlr_cell_namer *namer)
{
    const inspection in = {mesh, namer};
    mlr_boundary_tree tree;
    mlrdd_status status = mlr_boundary_tree_build(mesh, &tree);
    for (int64_t cell = 0; status == MLRDD_OK && cell < mesh->cell_count; cell++)
        status = mlr_boundary_tree_search(&tree, cell, check_pair, &in);
    mlr_arena_free(&tree.arena);
    return status;
}

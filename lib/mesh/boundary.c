/* The tree of boundary faces. Each node has a box along the axes, which is quick to test, and one
 * turned to its faces, which keeps a search short among long, slanted cells. */
#include "mesh/boundary.h"

#include "mesh/build.h"

#include <math.h>
#include <string.h>

enum { FACES_IN_LEAF = 8, VISITS_BEFORE_TURNED_BOXES = 48 };

static const double rim = 0.01;

typedef struct interval {
    double low, high;
} interval;

static const interval empty = {HUGE_VAL, -HUGE_VAL};

/* The first child follows its parent. */
typedef struct mlr_boundary_node {
    interval box[3];
    int64_t first, count; /* in the tree's order */
    int64_t second_child; /* 0 in a leaf */
    double axes[3][3];
    interval turned_box[3];
} node;

typedef struct search {
    const mlr_boundary_tree *tree;
    mlr_core_visitor visit;
    const void *context;
    mlr_solid solid;
    bool has_sides; /* most cells are far from the boundary and never need them */
    interval box[3];
    double reach;
    int visits;
} search;

static void include(interval *range, double value)
{
    range->low = value < range->low ? value : range->low;
    range->high = value > range->high ? value : range->high;
}

static bool are_apart(interval a, interval b, double gap)
{
    return a.low > b.high + gap || b.low > a.high + gap;
}

static void find_corners(const mlrdd_mesh *mesh, int64_t cell, mlr_solid *solid)
{
    const double *origin = mlr_mesh_corner(mesh, 0, 0);
    *solid = (mlr_solid){.cell = cell};
    for (int i = 0; i <= mesh->dimension; i++)
        for (int axis = 0; axis < mesh->dimension; axis++) {
            const double offset = mlr_mesh_corner(mesh, cell, i)[axis] - origin[axis];
            const double noise = MLR_COORDINATE_NOISE * (fabs(origin[axis]) + fabs(offset));
            solid->corners[i][axis] = offset;
            solid->noise[axis] = noise > solid->noise[axis] ? noise : solid->noise[axis];
        }
}

static void find_sides(const mlrdd_mesh *mesh, mlr_solid *solid)
{
    mlr_cell_shape shape;
    mlr_mesh_cell_shape(mesh, solid->cell, &shape);
    double largest = 0;
    for (int side = 0; side <= mesh->dimension; side++) {
        const double measure = sqrt(mlr_dot3(shape.normals[side], shape.normals[side]));
        largest = measure > largest ? measure : largest;
        for (int axis = 0; axis < 3; axis++)
            solid->normals[side][axis] = shape.normals[side][axis] / measure;
        solid->levels[side] = mlr_dot3(solid->normals[side], solid->corners[side ? 0 : 1]);
    }
    solid->height = mesh->dimension * shape.measure / largest;
}

static mlr_face_core find_core(const mlrdd_mesh *mesh, int64_t face)
{
    const int d = mesh->dimension;
    mlr_solid solid;
    find_corners(mesh, mesh->face_cells[2 * face], &solid);
    find_sides(mesh, &solid);
    const int side = mlr_mesh_side(mesh, solid.cell, face);
    mlr_face_core core = {.height = solid.height, .face = face};
    for (int i = 0; i < d; i++) {
        const double *corner = solid.corners[i + (i >= side)];
        for (int axis = 0; axis < d; axis++) {
            double inward = 0;
            for (int j = 0; j < d; j++)
                inward += solid.corners[j + (j >= side)][axis] - corner[axis];
            core.corners[i][axis] = corner[axis] + rim * inward / d;
        }
    }
    return core;
}

static bool normalize(double *vector)
{
    const double length = sqrt(mlr_dot3(vector, vector));
    for (int axis = 0; length > 0 && axis < 3; axis++)
        vector[axis] /= length;
    return length > 0;
}

/* Along the face's longest edge, across it, and normal to the face. */
static void turn_axes(int dimension, const mlr_face_core *core, double axes[3][3])
{
    static const double unturned[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    double edges[MLR_MAX_DIMENSION][3] = {{0}};
    int longest = 0;
    for (int i = 0; i < dimension; i++) {
        for (int axis = 0; axis < 3; axis++)
            edges[i][axis] = core->corners[(i + 1) % dimension][axis] - core->corners[i][axis];
        if (mlr_dot3(edges[i], edges[i]) > mlr_dot3(edges[longest], edges[longest]))
            longest = i;
    }
    memcpy(axes[0], edges[longest], sizeof axes[0]);
    mlr_cross3(axes[0], dimension == 3 ? edges[(longest + 1) % 3] : unturned[2], axes[2]);
    mlr_cross3(axes[2], axes[0], axes[1]);
    /* Again, since a needle's normal is not quite normal to its edge. */
    mlr_cross3(axes[0], axes[1], axes[2]);
    if (!normalize(axes[0]) || !normalize(axes[1]) || !normalize(axes[2]))
        memcpy(axes, unturned, sizeof unturned);
}

static double center_along(const mlr_face_core *core, int axis)
{
    return core->corners[0][axis] + core->corners[1][axis] + core->corners[2][axis];
}

/* Returns the axis along which the faces' centres spread most. */
static int bound_node(const mlr_boundary_tree *tree, node *n)
{
    const int d = tree->mesh->dimension;
    const mlr_keyed *order = tree->order + n->first;
    interval centers[3] = {empty, empty, empty};
    turn_axes(d, &tree->cores[order[n->count / 2].index], n->axes);
    for (int axis = 0; axis < 3; axis++)
        n->box[axis] = n->turned_box[axis] = empty;
    for (int64_t i = 0; i < n->count; i++) {
        const mlr_face_core *core = &tree->cores[order[i].index];
        for (int axis = 0; axis < 3; axis++) {
            include(&centers[axis], center_along(core, axis));
            for (int corner = 0; corner < d; corner++) {
                include(&n->box[axis], core->corners[corner][axis]);
                include(&n->turned_box[axis], mlr_dot3(n->axes[axis], core->corners[corner]));
            }
        }
    }
    int widest = 0;
    for (int axis = 1; axis < 3; axis++)
        if (centers[axis].high - centers[axis].low > centers[widest].high - centers[widest].low)
            widest = axis;
    return widest;
}

static void add_subtree(mlr_boundary_tree *tree, int64_t first, int64_t count)
{
    node *n = &tree->nodes[tree->node_count++];
    *n = (node){.first = first, .count = count};
    const int axis = bound_node(tree, n);
    if (count <= FACES_IN_LEAF)
        return;
    mlr_keyed *order = tree->order + first;
    for (int64_t i = 0; i < count; i++)
        order[i].key = center_along(&tree->cores[order[i].index], axis);
    /* Whole leaves go to the first child, so that only the tree's last leaf is not full. */
    const int64_t half = (count / FACES_IN_LEAF + 1) / 2 * FACES_IN_LEAF;
    mlr_select_smallest(count, order, half);
    add_subtree(tree, first, half);
    n->second_child = tree->node_count;
    add_subtree(tree, first + half, count - half);
}

mlrdd_status mlr_boundary_tree_build(const mlrdd_mesh *mesh, mlr_boundary_tree *tree)
{
    const int64_t count = 2 * mesh->face_count - (mesh->dimension + 1) * mesh->cell_count;
    *tree = (mlr_boundary_tree){.mesh = mesh};
    tree->cores = MLR_ARRAY(&tree->arena, mlr_face_core, count);
    tree->order = MLR_ARRAY(&tree->arena, mlr_keyed, count);
    tree->nodes = MLR_ARRAY(&tree->arena, node, 2 * (count / FACES_IN_LEAF) + 1);
    MLR_TRY(mlr_arena_status(&tree->arena));
    for (int64_t face = 0, found = 0; face < mesh->face_count; face++)
        if (mesh->face_cells[2 * face + 1] < 0) {
            tree->cores[found] = find_core(mesh, face);
            tree->order[found].index = found;
            found++;
        }
    add_subtree(tree, 0, count);
    return MLRDD_OK;
}

static const mlr_solid *solid_with_sides(search *s)
{
    if (!s->has_sides)
        find_sides(s->tree->mesh, &s->solid);
    s->has_sides = true;
    return &s->solid;
}

/* Whether a side of the box or of the cell separates the two. */
static bool misses_turned_box(search *s, const node *n)
{
    const int d = s->tree->mesh->dimension;
    const mlr_solid *solid = solid_with_sides(s);
    for (int axis = 0; axis < 3; axis++) {
        interval range = empty;
        for (int i = 0; i <= d; i++)
            include(&range, mlr_dot3(n->axes[axis], solid->corners[i]));
        if (are_apart(range, n->turned_box[axis], s->reach))
            return true;
    }
    for (int side = 0; side <= d; side++) {
        double nearest = 0;
        for (int axis = 0; axis < 3; axis++) {
            const double slope = mlr_dot3(solid->normals[side], n->axes[axis]);
            nearest += slope * (slope > 0 ? n->turned_box[axis].low : n->turned_box[axis].high);
        }
        if (nearest > solid->levels[side] + s->reach)
            return true;
    }
    return false;
}

static mlrdd_status search_subtree(search *s, const node *n)
{
    for (int axis = 0; axis < 3; axis++)
        if (are_apart(s->box[axis], n->box[axis], s->reach))
            return MLRDD_OK;
    if (s->visits < VISITS_BEFORE_TURNED_BOXES)
        s->visits++;
    else if (misses_turned_box(s, n))
        return MLRDD_OK;
    if (n->second_child) {
        MLR_TRY(search_subtree(s, n + 1));
        return search_subtree(s, &s->tree->nodes[n->second_child]);
    }
    for (int64_t i = n->first; i < n->first + n->count; i++)
        MLR_TRY(
            s->visit(s->context, solid_with_sides(s), &s->tree->cores[s->tree->order[i].index]));
    return MLRDD_OK;
}

mlrdd_status mlr_boundary_tree_search(const mlr_boundary_tree *tree, int64_t cell,
                                      mlr_core_visitor visit, const void *context)
{
    search s = {.tree = tree, .visit = visit, .context = context, .box = {empty, empty, empty}};
    find_corners(tree->mesh, cell, &s.solid);
    for (int axis = 0; axis < 3; axis++) {
        for (int i = 0; i <= tree->mesh->dimension; i++)
            include(&s.box[axis], s.solid.corners[i][axis]);
        s.reach += MLR_TOUCHING_GAP * (s.box[axis].high - s.box[axis].low) + s.solid.noise[axis];
    }
    return search_subtree(&s, tree->nodes);
}

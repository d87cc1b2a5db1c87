/* From a Gmsh file's lists to a mesh. Vertices and cells keep the file's order. */
#include "io/gmsh.h"

#include <inttypes.h>
#include <mlrdd/io.h>
#include <stdlib.h>
#include <string.h>

/* Room for MLR_MAX_CELLS tetrahedra. */
#define LARGEST_FILE (INT64_C(8) << 30)

typedef struct tagged_vertex {
    int64_t tag, vertex;
} tagged_vertex;

typedef struct assembly {
    mlr_gmsh_file *file;
    mlr_arena arena;
    int dimension;
    int64_t element_count, cell_count;
    int64_t *cell_of_element;
} assembly;

mlr_place mlr_gmsh_element_place(const mlr_gmsh_file *file, int dimension, int64_t index)
{
    const mlr_gmsh_element *element =
        (const mlr_gmsh_element *)file->elements[dimension].items + index;
    const mlr_gmsh_node *nodes = file->nodes.items;
    double center[3] = {0};
    for (int axis = 0; axis < 3; axis++) {
        for (int i = 0; i <= dimension; i++)
            center[axis] += nodes[element->nodes[i]].position[axis];
        center[axis] /= dimension + 1;
    }
    mlr_place place;
    mlr_format(place.text, sizeof place.text, "element %" PRId64 " (%s) at %s", element->tag,
               mlr_gmsh_where(file, element->offset).text, mlr_point_place(3, center).text);
    return place;
}

static mlr_place name_cell(const void *context, int64_t cell)
{
    const assembly *a = context;
    int64_t index = 0;
    while (a->cell_of_element[index] != cell)
        index++;
    return mlr_gmsh_element_place(a->file, a->dimension, index);
}

static mlrdd_status fail_foreign(mlr_gmsh_file *file)
{
    const mlr_gmsh_type *type = file->foreign_type;
    file->item_offset = file->foreign.offset;
    mlr_gmsh_fail(file, MLRDD_ERROR_MESH,
                  "element %" PRId64 " is a %s with %d nodes, but cells must be first-order lines, "
                  "triangles or tetrahedra; %s",
                  file->foreign.tag, type->name, type->node_count,
                  strstr(type->name, "order") ? "mesh with Mesh.ElementOrder = 1"
                                              : "mesh without Recombine");
    return file->status;
}

static mlrdd_status find_dimension(assembly *a)
{
    if (a->file->foreign_type)
        return fail_foreign(a->file);
    a->dimension = MLR_MAX_DIMENSION;
    while (a->dimension > 0 && a->file->elements[a->dimension].count == 0)
        a->dimension--;
    a->element_count = a->file->elements[a->dimension].count;
    if (a->dimension == 0)
        return MLR_FAIL(MLRDD_ERROR_FORMAT,
                        "the file has no lines, triangles or tetrahedra: it is cut off, or was "
                        "saved before meshing, or no physical group holds its cells");
    return MLRDD_OK;
}

/* Returns -1 for an unknown tag. */
static int64_t find_vertex(const mlr_gmsh_list *index, int64_t tag)
{
    const tagged_vertex *sorted = index->items;
    /* Most files count their nodes from 1 without gaps. */
    const bool in_place = tag >= 1 && tag <= index->count && sorted[tag - 1].tag == tag;
    const int64_t i = in_place ? tag - 1 : mlr_gmsh_lower_bound(index, sizeof *sorted, tag);
    return i < index->count && sorted[i].tag == tag ? sorted[i].vertex : -1;
}

static mlrdd_status resolve_elements(mlr_gmsh_file *file, const mlr_gmsh_list *index, int dimension)
{
    mlr_gmsh_element *elements = file->elements[dimension].items;
    for (int64_t i = 0; i < file->elements[dimension].count; i++)
        for (int corner = 0; corner <= dimension; corner++) {
            const int64_t tag = elements[i].nodes[corner];
            elements[i].nodes[corner] = find_vertex(index, tag);
            if (elements[i].nodes[corner] < 0)
                return MLR_FAIL(MLRDD_ERROR_FORMAT,
                                "%s: element %" PRId64 " uses node %" PRId64
                                ", which is not in $Nodes; save the mesh again",
                                mlr_gmsh_where(file, elements[i].offset).text, elements[i].tag,
                                tag);
        }
    return MLRDD_OK;
}

/* Turns the node tags of cells and faces into vertices. */
static mlrdd_status resolve_nodes(assembly *a)
{
    const mlr_gmsh_node *nodes = a->file->nodes.items;
    const int64_t count = a->file->nodes.count;
    tagged_vertex *sorted = MLR_ARRAY(&a->arena, tagged_vertex, count);
    if (!sorted)
        return MLRDD_ERROR_MEMORY;
    for (int64_t vertex = 0; vertex < count; vertex++)
        sorted[vertex] = (tagged_vertex){nodes[vertex].tag, vertex};
    mlr_gmsh_list index = {sorted, count, count};
    mlr_gmsh_sort(&index, sizeof *sorted);
    for (int64_t i = 1; i < count; i++)
        if (sorted[i].tag == sorted[i - 1].tag)
            return MLR_FAIL(MLRDD_ERROR_FORMAT,
                            "$Nodes lists node %" PRId64 " twice, at %s and at %s; give each node "
                            "its own tag",
                            sorted[i].tag,
                            mlr_point_place(3, nodes[sorted[i - 1].vertex].position).text,
                            mlr_point_place(3, nodes[sorted[i].vertex].position).text);
    MLR_TRY(resolve_elements(a->file, &index, a->dimension));
    return resolve_elements(a->file, &index, a->dimension - 1);
}

/* An element's sorted vertices, its physical tag and its index. */
enum { KEY_OWNER = MLR_MAX_SIDES, KEY_INDEX, KEY_LENGTH };

static int compare_keys(const void *a, const void *b)
{
    return mlr_compare_index_lists(KEY_LENGTH, a, b);
}

/* Version 2 writes an element again for each further group that it is in. Points each such copy at
 * the first. A repeat within one group stays a cell, and is refused as one. */
static mlrdd_status find_copies(const assembly *a, int64_t *original)
{
    const mlr_gmsh_element *elements = a->file->elements[a->dimension].items;
    int64_t(*keys)[KEY_LENGTH] = mlr_allocate(a->element_count, sizeof *keys);
    if (!keys)
        return MLRDD_ERROR_MEMORY;
    for (int64_t i = 0; i < a->element_count; i++) {
        memcpy(keys[i], elements[i].nodes, sizeof elements[i].nodes);
        mlr_sort_indices(a->dimension + 1, keys[i]);
        keys[i][KEY_OWNER] = elements[i].owner;
        keys[i][KEY_INDEX] = i;
    }
    qsort(keys, (size_t)a->element_count, sizeof *keys, compare_keys);
    for (int64_t first = 0, next = 0; first < a->element_count; first = next) {
        int64_t earliest = keys[first][KEY_INDEX];
        for (; next < a->element_count &&
               mlr_compare_index_lists(MLR_MAX_SIDES, keys[first], keys[next]) == 0;
             next++)
            earliest = keys[next][KEY_INDEX] < earliest ? keys[next][KEY_INDEX] : earliest;
        for (int64_t i = first; i < next; i++)
            if (i == first || keys[i][KEY_OWNER] != keys[i - 1][KEY_OWNER])
                original[keys[i][KEY_INDEX]] = earliest;
    }
    free(keys);
    return MLRDD_OK;
}

static mlrdd_status number_cells(assembly *a)
{
    const mlr_gmsh_element *elements = a->file->elements[a->dimension].items;
    int64_t *cells = a->cell_of_element = MLR_ARRAY(&a->arena, int64_t, a->element_count);
    if (!cells)
        return MLRDD_ERROR_MEMORY;
    bool several_owners = false;
    for (int64_t i = 0; i < a->element_count; i++) {
        cells[i] = i;
        several_owners = several_owners || elements[i].owner != elements[0].owner;
    }
    if (a->file->version == 2 && several_owners)
        MLR_TRY(find_copies(a, cells));
    for (int64_t i = 0; i < a->element_count; i++)
        cells[i] = cells[i] == i ? a->cell_count++ : cells[cells[i]];
    return MLRDD_OK;
}

static mlrdd_status assemble(assembly *a, mlrdd_mesh **mesh)
{
    MLR_TRY(find_dimension(a));
    MLR_TRY(resolve_nodes(a));
    MLR_TRY(number_cells(a));
    MLR_TRY(mlr_mesh_allocate(a->dimension, a->file->nodes.count, a->cell_count, mesh));
    const mlr_gmsh_element *elements = a->file->elements[a->dimension].items;
    const int corners = a->dimension + 1;
    /* Backwards, so that a cell has the vertex order of its first element. */
    for (int64_t i = a->element_count - 1; i >= 0; i--)
        for (int corner = 0; corner < corners; corner++)
            (*mesh)->cell_vertices[a->cell_of_element[i] * corners + corner] =
                (int32_t)elements[i].nodes[corner];
    MLR_TRY(mlr_gmsh_project(a->file, *mesh));
    MLR_TRY(mlr_mesh_finish(*mesh, &(mlr_cell_namer){name_cell, a}));
    return mlr_gmsh_add_groups(a->file, a->cell_of_element, *mesh);
}

static void free_file(mlr_gmsh_file *file)
{
    free(file->content);
    free(file->nodes.items);
    for (int dimension = 0; dimension <= MLR_MAX_DIMENSION; dimension++) {
        free(file->elements[dimension].items);
        free(file->links[dimension].items);
        free(file->names[dimension].items);
    }
    mlr_arena_free(&file->texts);
}

mlrdd_status mlrdd_mesh_read_gmsh(const char *path, mlrdd_mesh **mesh)
{
    MLR_REQUIRE(mesh);
    *mesh = NULL;
    MLR_REQUIRE(path);
    mlr_gmsh_file file = {0};
    MLR_TRY(mlr_read_file(path, LARGEST_FILE, &file.content, &file.size));
    mlr_gmsh_parse(&file);
    assembly a = {.file = &file};
    mlrdd_mesh *made = NULL;
    const mlrdd_status status = mlr_gmsh_ok(&file) ? assemble(&a, &made) : file.status;
    if (status != MLRDD_OK)
        mlr_prefix_error("%s", path);
    mlr_arena_free(&a.arena);
    free_file(&file);
    return mlr_mesh_hand_over(status, made, mesh);
}

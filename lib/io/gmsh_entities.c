/* Version 4's entities, of which only the physical tags matter here. */
#include "io/gmsh.h"

#include <inttypes.h>
#include <stdlib.h>

/* Which partitions the entities lie in, leaving out the borders between them. */
typedef struct partitions_seen {
    int64_t first;
    bool several;
} partitions_seen;

/* Returns whether the entity is a piece of its parent. The others are borders between partitions,
 * which carry the physical tags of a parent of higher dimension. */
static bool read_parentage(mlr_gmsh_file *file, int dimension, partitions_seen *seen)
{
    const bool is_piece = mlr_gmsh_read_int(file, "a parent's dimension") == dimension;
    mlr_gmsh_read_int(file, "a parent's tag");
    for (int64_t left = mlr_gmsh_read_count(file, "partitions"); left > 0 && mlr_gmsh_ok(file);
         left--) {
        const int64_t partition = mlr_gmsh_read_int(file, "a partition");
        if (is_piece && seen->first == 0)
            seen->first = partition;
        seen->several = seen->several || (is_piece && partition != seen->first);
    }
    return is_piece;
}

static void skip_ints(mlr_gmsh_file *file, int64_t count, const char *what)
{
    for (; count > 0 && mlr_gmsh_ok(file); count--)
        mlr_gmsh_read_int(file, what);
}

static void read_entity(mlr_gmsh_file *file, int dimension, partitions_seen *seen)
{
    mlr_gmsh_link link = {.entity = mlr_gmsh_read_int(file, "an entity's tag")};
    const bool has_own_tags = !seen || read_parentage(file, dimension, seen);
    for (int i = 0; i < (dimension == 0 ? 3 : 6); i++)
        mlr_gmsh_read_real(file, "a coordinate");
    for (int64_t left = mlr_gmsh_read_count(file, "physical tags"); left > 0 && mlr_gmsh_ok(file);
         left--) {
        /* The sign only tells the orientation. */
        link.physical = llabs(mlr_gmsh_read_int(file, "a physical tag"));
        if (has_own_tags)
            mlr_gmsh_append(file, &file->links[dimension], &link, sizeof link);
    }
    if (dimension > 0)
        skip_ints(file, mlr_gmsh_read_count(file, "bounding entities"), "a bounding entity");
}

/* `seen` is NULL unless the entities are partitioned. */
static void read_entity_lists(mlr_gmsh_file *file, partitions_seen *seen)
{
    int64_t counts[MLR_MAX_SIDES];
    for (int dimension = 0; dimension <= MLR_MAX_DIMENSION; dimension++)
        counts[dimension] = mlr_gmsh_read_count(file, "entities");
    for (int dimension = 0; dimension <= MLR_MAX_DIMENSION; dimension++)
        for (int64_t i = 0; i < counts[dimension] && mlr_gmsh_ok(file); i++)
            read_entity(file, dimension, seen);
}

void mlr_gmsh_read_entities(mlr_gmsh_file *file)
{
    mlr_gmsh_begin_data(file);
    read_entity_lists(file, NULL);
}

void mlr_gmsh_read_partitioned_entities(mlr_gmsh_file *file)
{
    mlr_gmsh_begin_data(file);
    const int64_t partition_count = mlr_gmsh_read_size(file, "the number of partitions");
    const int64_t offset = file->item_offset;
    skip_ints(file, 2 * mlr_gmsh_read_count(file, "ghost entities"), "a ghost entity");
    partitions_seen seen = {0};
    read_entity_lists(file, &seen);
    file->item_offset = offset;
    if (partition_count > 1 && !seen.several)
        mlr_gmsh_fail(file, MLRDD_ERROR_UNSUPPORTED,
                      "the file holds one piece of a mesh partitioned into %" PRId64
                      "; save the whole mesh in one file (without -part_split)",
                      partition_count);
}

/* Names of laws and soils, as people write them. */
#include "material/law.h"

#include <string.h>

enum { NAME_SIZE = 64 };

/* A longer name is cut, and then matches none. */
static void join_words(const char *name, char joined[NAME_SIZE])
{
    int length = 0;
    for (; *name && length < NAME_SIZE - 1; name++)
        if (!strchr(" \t-_", *name))
            joined[length++] = *name;
    joined[length] = '\0';
}

mlrdd_status mlr_find_listed_name(const char *kind, const char *name,
                                  const char *(*listed)(int64_t), int *index)
{
    char wanted[NAME_SIZE], known[NAME_SIZE], all[MLR_MESSAGE_SIZE / 4];
    int length = 0;
    mlr_nearest nearest = {.wanted = name};
    join_words(name, wanted);
    for (*index = 0; listed(*index); ++*index) {
        join_words(listed(*index), known);
        if (mlr_same_name(wanted, known))
            return MLRDD_OK;
        mlr_nearest_offer(&nearest, listed(*index));
        length += mlr_format(all + length, sizeof all - (size_t)length, "%s%s", length ? ", " : "",
                             listed(*index));
    }
    return MLR_FAIL(MLRDD_ERROR_ARGUMENT, "unknown %s '%.*s'; the nearest is '%s' (of %s)", kind,
                    NAME_SIZE, name, nearest.best, length ? all : "none");
}

#include "target.h"

#include "heap.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A few bytes can ask for a huge mesh, which is no fault but would take all the time. */
enum { MEMORY_CAP = 2 << 20 };

mlrdd_status real_read_file(const char *path, int64_t limit, char **content,
                            int64_t *size) __asm__("__real_mlr_read_file");
mlrdd_status confined_read_file(const char *path, int64_t limit, char **content,
                                int64_t *size) __asm__("__wrap_mlr_read_file");

/* Whatever path an input names, only the scratch folder is read. */
mlrdd_status confined_read_file(const char *path, int64_t limit, char **content, int64_t *size)
{
    const char *slash = strrchr(path, '/');
    return real_read_file(slash ? slash + 1 : path, limit, content, size);
}

void violate(const char *property)
{
    fprintf(stderr, "This does not hold: %s\nThe last error: %s\n", property, mlrdd_last_error());
    abort();
}

bool succeeded(mlrdd_status status)
{
    PROPERTY(status == MLRDD_OK || *mlrdd_last_error());
    return status == MLRDD_OK;
}

bool try_input(const char *input, size_t size)
{
    static bool prepared;
    if (!prepared) {
        enter_scratch();
        prepare_target();
        heap_set_cap(MEMORY_CAP);
        prepared = true;
    }
    mlrdd_set_last_error("");
    const long blocks = heap_blocks_in_use();
    const bool taken = read_input(input, size);
    PROPERTY(heap_blocks_in_use() == blocks);
    return taken;
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    (void)try_input((const char *)input, size);
    return 0;
}

#include "scratch.h"

#include <ftw.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static char folder[] = "/tmp/mlrdd-safety-XXXXXX";

static void insist(bool done, const char *path)
{
    if (done)
        return;
    perror(path);
    abort();
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

void remove_tree(const char *path)
{
    enum { OPEN_FOLDERS = 8 };
    (void)nftw(path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

static void remove_scratch(void)
{
    remove_tree(folder);
}

void enter_scratch(void)
{
    insist(mkdtemp(folder) && chdir(folder) == 0 && atexit(remove_scratch) == 0, folder);
}

bytes load(const char *path)
{
    FILE *file = fopen(path, "rb");
    insist(file && fseek(file, 0, SEEK_END) == 0, path);
    bytes content = {.size = (size_t)ftell(file)};
    content.at = malloc(content.size + 1);
    rewind(file);
    insist(content.at && fread(content.at, 1, content.size, file) == content.size, path);
    content.at[content.size] = '\0';
    fclose(file);
    return content;
}

void save(const char *path, const void *content, size_t size)
{
    /* Some file systems flush a file that is overwritten. */
    (void)remove(path);
    FILE *file = fopen(path, "wb");
    insist(file && fwrite(content, 1, size, file) == size && fclose(file) == 0, path);
}

void bring(const char *path)
{
    char whole[PATH_MAX];
    snprintf(whole, sizeof whole, "%s/%s", PROJECT_ROOT, path);
    const bytes content = load(whole);
    save(strrchr(whole, '/') + 1, content.at, content.size);
    free(content.at);
}

/* A folder of the test's own, which is the working directory until the process ends. */
#ifndef TESTS_SCRATCH_H
#define TESTS_SCRATCH_H

#include <stddef.h>

typedef struct bytes {
    char *at; /* with a NUL after the last; the caller frees it */
    size_t size;
} bytes;

void enter_scratch(void);
void remove_tree(const char *path);

/* These abort if they fail, and any thread may call them. */
bytes load(const char *path);
void save(const char *path, const void *content, size_t size);
/* Copies a file, given by its path from the top of the project, into the working directory. */
void bring(const char *path);

#endif

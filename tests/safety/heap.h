/* Watches and fails the allocations of the libraries and of SuiteSparse. */
#ifndef TESTS_HEAP_H
#define TESTS_HEAP_H

#include <stdbool.h>
#include <stddef.h>

/* Fails the request number `count` from now, and if `lasting` all later ones. 0 fails none. The
 * start of a thread counts as a request. */
void heap_fail_at(long count, bool lasting);
/* Whose request that was, or NOBODY if it has not come. */
typedef enum heap_client { NOBODY, MLRDD, SUITESPARSE } heap_client;
heap_client heap_victim(void);

/* Refuses whatever would take the blocks in use past `size` bytes. */
void heap_set_cap(size_t size);

long heap_blocks_in_use(void);

#endif

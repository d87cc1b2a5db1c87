/* A fuzz target: one file for each reader, driven by libFuzzer or by mutate.c. */
#ifndef TESTS_TARGET_H
#define TESTS_TARGET_H

#include "scratch.h"

#include <mlrdd.h>
#include <stdbool.h>

/* What each target defines. It runs in a scratch folder, and says whether the input was taken. */
void prepare_target(void);
bool read_input(const char *input, size_t size);

/* target.c */

/* Also checks for leaks. */
bool try_input(const char *input, size_t size);
int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size);

/* Aborts unless it holds, which is how libFuzzer learns of a fault. */
#define PROPERTY(holds) ((holds) ? (void)0 : violate(#holds))
_Noreturn void violate(const char *property);

/* Whether the call succeeded. A failure must come with a message. */
bool succeeded(mlrdd_status status);

#endif

/* What every study does at its edges: stop on an error, and print Markdown. */
#ifndef PAPER_REPORT_H
#define PAPER_REPORT_H

#include <mlrdd.h>
#include <stdbool.h>
#include <stdio.h>

#define LENGTH(array) ((int)(sizeof(array) / sizeof((array)[0])))
#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))

/* A short string that can be passed and returned by value. */
typedef struct label {
    char text[128];
} label;

label label_of(const char *format, ...) PRINTF_LIKE(1, 2);

/* These end the program on failure, with a message. */
_Noreturn void stop(const char *format, ...) PRINTF_LIKE(1, 2);
void check(mlrdd_status status);
void *allocate(int64_t count, size_t size);
FILE *open_in(const char *folder, const char *name, const char *mode);
void close_file(FILE *file);

/* The folder for figures, which is a study's only argument. */
const char *folder_argument(int argc, char **argv);

/* Starts a table. `columns` is like "Scheme | Iterations". */
void table(const char *caption, const char *columns);

/* One item of a list: whether a result of the paper was seen again. */
void finding(bool reproduced, const char *format, ...) PRINTF_LIKE(2, 3);

/* One item of a list: whether the library meets a target of its own. */
void target(bool met, const char *format, ...) PRINTF_LIKE(2, 3);

#endif

#include "report.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

label label_of(const char *format, ...)
{
    label result;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(result.text, sizeof result.text, format, arguments);
    va_end(arguments);
    return result;
}

void stop(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    exit(EXIT_FAILURE);
}

void check(mlrdd_status status)
{
    if (status != MLRDD_OK)
        stop("%s: %s", mlrdd_status_name(status), mlrdd_last_error());
}

void *allocate(int64_t count, size_t size)
{
    void *memory = calloc((size_t)(count > 0 ? count : 1), size);
    if (!memory)
        stop("out of memory");
    return memory;
}

FILE *open_in(const char *folder, const char *name, const char *mode)
{
    const size_t size = strlen(folder) + strlen(name) + 2;
    char *path = allocate((int64_t)size, 1);
    snprintf(path, size, "%s/%s", folder, name);
    FILE *file = fopen(path, mode);
    if (!file)
        stop("cannot open %s: %s", path, strerror(errno));
    free(path);
    return file;
}

void close_file(FILE *file)
{
    const bool failed = ferror(file);
    if (fclose(file) != 0 || failed)
        stop("cannot finish a file: %s", strerror(errno));
}

const char *folder_argument(int argc, char **argv)
{
    if (argc != 2 || argv[1][0] == '-')
        stop("usage: %s FOLDER\nPrints the study's tables, and draws its figures in FOLDER.",
             argv[0]);
    return argv[1];
}

void table(const char *caption, const char *columns)
{
    printf("\n%s\n\n| %s |\n|---|", caption, columns);
    for (const char *bar = strchr(columns, '|'); bar; bar = strchr(bar + 1, '|'))
        fputs("---|", stdout);
    putchar('\n');
}

PRINTF_LIKE(2, 0) static void item(const char *word, const char *format, va_list arguments)
{
    printf("- **%s**: ", word);
    vprintf(format, arguments);
    putchar('\n');
}

void finding(bool reproduced, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    item(reproduced ? "Reproduced" : "Not reproduced", format, arguments);
    va_end(arguments);
}

void target(bool met, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    item(met ? "PASS" : "MISS", format, arguments);
    va_end(arguments);
}

/* Words and numbers of a Gmsh file, as text or raw bytes, and the lists that they fill. */
#include "io/gmsh.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_CAPACITY = 16, LONGEST_QUOTED_WORD = 40 };

mlr_place mlr_gmsh_where(const mlr_gmsh_file *file, int64_t offset)
{
    int64_t line = 1;
    for (int64_t i = 0; !file->binary && i < offset; i++)
        line +=
            file->content[i] == '\n' || (file->content[i] == '\r' && file->content[i + 1] != '\n' &&
                                         file->content[i + 1] != '\r');
    mlr_place place;
    mlr_format(place.text, sizeof place.text, "%s %" PRId64, file->binary ? "byte" : "line",
               file->binary ? offset : line);
    return place;
}

void mlr_gmsh_fail(mlr_gmsh_file *file, mlrdd_status status, const char *format, ...)
{
    if (!mlr_gmsh_ok(file))
        return;
    char message[MLR_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    mlr_format_list(message, sizeof message, format, arguments);
    va_end(arguments);
    file->status =
        MLR_FAIL(status, "%s: %s", mlr_gmsh_where(file, file->item_offset).text, message);
}

void mlr_gmsh_fail_cut_off(mlr_gmsh_file *file)
{
    file->item_offset = file->size;
    mlr_gmsh_fail(file, MLRDD_ERROR_FORMAT,
                  "the file is cut off before $End%s; copy or save it again", file->section);
}

static bool is_blank(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

char mlr_gmsh_skip_blanks(mlr_gmsh_file *file)
{
    while (is_blank(file->content[file->offset]))
        file->offset++;
    return file->content[file->offset];
}

int64_t mlr_gmsh_skip_line(mlr_gmsh_file *file)
{
    const int64_t start = file->offset;
    while (file->offset < file->size && file->content[file->offset] != '\n' &&
           file->content[file->offset] != '\r')
        file->offset++;
    return file->offset - start;
}

static const char *begin_word(mlr_gmsh_file *file)
{
    mlr_gmsh_skip_blanks(file);
    file->item_offset = file->offset;
    return file->content + file->offset;
}

void mlr_gmsh_read_word(mlr_gmsh_file *file, char *word, size_t size)
{
    size_t length = 0;
    for (const char *c = begin_word(file); file->offset < file->size && !is_blank(*c); c++) {
        if (length + 1 < size)
            word[length++] = (char)(*c > ' ' && *c <= '~' ? *c : '?');
        file->offset++;
    }
    word[length] = '\0';
}

void mlr_gmsh_begin_data(mlr_gmsh_file *file)
{
    if (!file->binary || !mlr_gmsh_ok(file))
        return;
    const char *end =
        memchr(file->content + file->offset, '\n', (size_t)(file->size - file->offset));
    file->offset = end ? end + 1 - file->content : file->size;
    file->raw = true;
}

/* Moves past the number that was scanned up to `end`, if it is a whole word. */
static bool accept_number(mlr_gmsh_file *file, const char *end, const char *what)
{
    if (end > file->content + file->offset && is_blank(*end)) {
        file->offset = end - file->content;
        return true;
    }
    char word[LONGEST_QUOTED_WORD];
    mlr_gmsh_read_word(file, word, sizeof word);
    const char *hint = word[0] == '$' ? "; the section holds less than its counts say"
                       : strchr(word, ',')
                           ? "; numbers take a decimal point, and blanks between them"
                           : "; this line or one before it is damaged";
    if (file->offset == file->size)
        mlr_gmsh_fail_cut_off(file);
    mlr_gmsh_fail(file, MLRDD_ERROR_FORMAT, "expected %s in $%s, but found \"%s\"%s", what,
                  file->section, word, hint);
    return false;
}

static int64_t read_text_integer(mlr_gmsh_file *file, const char *what)
{
    const char *start = begin_word(file);
    char *end;
    errno = 0;
    const int64_t value = strtoll(start, &end, 10);
    return accept_number(file, errno || value == INT64_MIN ? start : end, what) ? value : 0;
}

/* Leaves `value` alone if the file ends first. */
static void read_raw(mlr_gmsh_file *file, void *value, int size)
{
    file->item_offset = file->offset;
    if (file->size - file->offset < size) {
        mlr_gmsh_fail_cut_off(file);
        return;
    }
    for (int i = 0; i < size; i++)
        ((char *)value)[i] = file->content[file->offset + (file->swapped ? size - 1 - i : i)];
    file->offset += size;
}

int64_t mlr_gmsh_read_int(mlr_gmsh_file *file, const char *what)
{
    if (!mlr_gmsh_ok(file))
        return 0;
    if (!file->raw)
        return read_text_integer(file, what);
    int32_t value = 0;
    read_raw(file, &value, sizeof value);
    return value;
}

int64_t mlr_gmsh_read_size(mlr_gmsh_file *file, const char *what)
{
    if (!file->raw || !mlr_gmsh_ok(file))
        return mlr_gmsh_read_int(file, what);
    if (file->size_bytes == sizeof(uint32_t))
        return (uint32_t)mlr_gmsh_read_int(file, what);
    int64_t value = 0;
    read_raw(file, &value, sizeof value);
    return value;
}

double mlr_gmsh_read_real(mlr_gmsh_file *file, const char *what)
{
    double value = 0;
    if (!mlr_gmsh_ok(file))
        return 0;
    if (file->raw) {
        read_raw(file, &value, sizeof value);
        return value;
    }
    const char *end;
    value = mlr_scan_real(begin_word(file), &end);
    return accept_number(file, end, what) ? value : 0;
}

int64_t mlr_gmsh_read_tag(mlr_gmsh_file *file, const char *what)
{
    return file->version == 2 ? mlr_gmsh_read_int(file, what) : mlr_gmsh_read_size(file, what);
}

int64_t mlr_gmsh_read_count(mlr_gmsh_file *file, const char *things)
{
    const int64_t count = mlr_gmsh_read_tag(file, "a count");
    if (count < 0 || count > (file->size - file->offset) / 2)
        mlr_gmsh_fail(file, MLRDD_ERROR_FORMAT,
                      "the rest of the file cannot hold %" PRId64
                      " %s: it is cut off or damaged; copy or save it again",
                      count, things);
    return mlr_gmsh_ok(file) ? count : 0;
}

int mlr_gmsh_read_dimension(mlr_gmsh_file *file)
{
    const int64_t dimension = mlr_gmsh_read_int(file, "a dimension");
    if (dimension < 0 || dimension > MLR_MAX_DIMENSION)
        mlr_gmsh_fail(file, MLRDD_ERROR_FORMAT,
                      "expected a dimension from 0 to 3 in $%s, but found %" PRId64, file->section,
                      dimension);
    return mlr_gmsh_ok(file) ? (int)dimension : 0;
}

void mlr_gmsh_append(mlr_gmsh_file *file, mlr_gmsh_list *list, const void *item, size_t size)
{
    if (!mlr_gmsh_ok(file))
        return;
    if (list->count == list->capacity) {
        const int64_t capacity = FIRST_CAPACITY + list->capacity + list->capacity / 2;
        void *items = mlr_reallocate(list->items, capacity, size);
        if (!items) {
            file->status = MLRDD_ERROR_MEMORY;
            return;
        }
        *list = (mlr_gmsh_list){items, list->count, capacity};
    }
    memcpy((char *)list->items + (size_t)list->count++ * size, item, size);
}

static const void *item_at(const mlr_gmsh_list *list, size_t size, int64_t index)
{
    return (const char *)list->items + (size_t)index * size;
}

void mlr_gmsh_sort(mlr_gmsh_list *list, size_t size)
{
    for (int64_t i = 1; i < list->count; i++)
        if (mlr_compare_indices(item_at(list, size, i - 1), item_at(list, size, i)) > 0) {
            qsort(list->items, (size_t)list->count, size, mlr_compare_indices);
            return;
        }
}

int64_t mlr_gmsh_lower_bound(const mlr_gmsh_list *list, size_t size, int64_t key)
{
    int64_t low = 0, high = list->count;
    while (low < high) {
        const int64_t middle = (low + high) / 2;
        if (*(const int64_t *)item_at(list, size, middle) < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

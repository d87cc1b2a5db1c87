/* Text files as editors save them, turned into plain UTF-8. */
#include "scenario/document.h"

#include <iconv.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_UTF8_PER_BYTE = 3 };

int mlr_character_size(const char *text)
{
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4)
        return 0;
    const int size = 2 + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    uint32_t code = bytes[0] & (0x7FU >> size);
    for (int i = 1; i < size; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code < smallest[size] || code > 0x10FFFF || surrogate ? 0 : size;
}

/* NULL for UTF-8. */
static const char *guess_encoding(const char *bytes, int64_t size)
{
    if (size >= 4 &&
        (memcmp(bytes, "\xFF\xFE\0\0", 4) == 0 || memcmp(bytes, "\0\0\xFE\xFF", 4) == 0))
        return "UTF-32";
    if (size >= 2 && (memcmp(bytes, "\xFF\xFE", 2) == 0 || (bytes[0] && !bytes[1])))
        return "UTF-16LE";
    if (size >= 2 && (memcmp(bytes, "\xFE\xFF", 2) == 0 || (!bytes[0] && bytes[1])))
        return "UTF-16BE";
    /* Bytes that Windows-1252 lacks are from another code page, whose ASCII part still serves. */
    for (const char *at = bytes; *at; at += mlr_character_size(at))
        if (mlr_character_size(at) == 0)
            return strpbrk(bytes, "\x81\x8D\x8F\x90\x9D") ? "ISO-8859-1" : "WINDOWS-1252";
    return NULL;
}

static mlrdd_status fail_not_text(const char *path)
{
    return MLR_FAIL(MLRDD_ERROR_FORMAT,
                    "%s is not a text file in a known encoding; save it as UTF-8", path);
}

static mlrdd_status convert(const char *path, const char *encoding, char **text, int64_t *size)
{
    size_t unread = (size_t)*size, room = MOST_UTF8_PER_BYTE * unread;
    char *converted = mlr_allocate((int64_t)room + 1, 1);
    if (!converted)
        return MLRDD_ERROR_MEMORY;
    char *from = *text, *to = converted;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter != -1) {
        (void)iconv(converter, &from, &unread, &to, &room);
        (void)iconv_close(converter);
    }
    free(*text);
    *text = converted;
    *size = to - converted;
    return unread == 0 ? MLRDD_OK : fail_not_text(path);
}

typedef struct swap {
    const char *from;
    char to; /* NUL to drop it */
} swap;

static void replace(char *text, const swap *swaps, int count)
{
    char *to = text;
    for (const char *from = text; *from;) {
        /* No swap starts with a printable ASCII character. */
        const swap *found = *from >= ' ' && *from <= '~' ? swaps + count : swaps;
        while (found < swaps + count && strncmp(from, found->from, strlen(found->from)) != 0)
            found++;
        if (found == swaps + count) {
            *to++ = *from++;
            continue;
        }
        from += strlen(found->from);
        if (found->to)
            *to++ = found->to;
    }
    *to = '\0';
}

/* Undoes what word processors and web pages do to text that is pasted from them. Dashes and
 * apostrophes stay, as they occur in the names of files. */
static void simplify(char *text)
{
    static const swap swaps[] = {
        {"\r\n", '\n'},   {"\r", '\n'},     {"\f", ' '},     {"\x1A", '\0'},
        {"\uFEFF", '\0'}, {"\u200B", '\0'}, {"\u00A0", ' '}, {"\u202F", ' '},
        {"\u2009", ' '},  {"\u201C", '"'},  {"\u201D", '"'},
    };
    replace(text, swaps, MLR_LENGTH(swaps));
}

void mlr_simplify_signs(char *text)
{
    static const swap swaps[] = {
        {"\u2212", '-'}, {"\u2013", '-'}, {"\u2014", '-'}, {"\u00D7", '*'}};
    replace(text, swaps, MLR_LENGTH(swaps));
}

mlrdd_status mlr_read_text(const char *path, int64_t limit, char **text)
{
    int64_t size;
    MLR_TRY(mlr_read_file(path, limit, text, &size));
    const char *encoding = guess_encoding(*text, size);
    mlrdd_status status = encoding ? convert(path, encoding, text, &size) : MLRDD_OK;
    if (status == MLRDD_OK && (int64_t)strlen(*text) != size)
        status = fail_not_text(path);
    if (status == MLRDD_OK) {
        simplify(*text);
    } else {
        free(*text);
        *text = NULL;
    }
    return status;
}

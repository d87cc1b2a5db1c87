/* Drives a fuzz target without libFuzzer: each file named, then seeded mutations of it. */
#include "target.h"

#include "check.h"

#include <stdio.h>

enum { MUTATIONS = 1500, MOST_EDITS = 3, LONGEST_PIECE = 40 };

static int file_count;
static char **files;

static size_t random_below(size_t bound)
{
    static uint64_t state = 1;
    state = state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return (size_t)(state >> 33) % bound;
}

static void splice(bytes *text, size_t at, size_t removed, const char *piece, size_t length)
{
    removed = removed < text->size - at ? removed : text->size - at;
    memmove(text->at + at + length, text->at + at + removed, text->size - at - removed);
    memcpy(text->at + at, piece, length);
    text->size += length - removed;
}

/* Grows the text by at most LONGEST_PIECE. */
static void edit(bytes *text, bytes seed)
{
    static const char *const words[] = {"0",        "-1",  "2147483648", "9223372036854775807",
                                        "1e308",    "nan", "1e-320",     "99999999",
                                        "\n",       "\r",  " ",          ",",
                                        "\"",       "[",   "(",          "=",
                                        "\xc3\xa9", "%s"};
    static const double extremes[] = {0, -1, 1e308, -1e308, 1e-320, (double)NAN, (double)INFINITY};
    const size_t at = random_below(text->size + 1), from = random_below(seed.size);
    const size_t length = random_below(LONGEST_PIECE);
    const char *word = words[random_below(COUNT_OF(words))], byte = (char)random_below(256);
    const char *extreme = (const char *)&extremes[random_below(COUNT_OF(extremes))];
    switch (random_below(6)) {
    case 0:
        splice(text, at, 1, &byte, 1);
        break;
    case 1:
        splice(text, at, 1, &seed.at[from], 1);
        break;
    case 2:
        splice(text, at, random_below(2), word, strlen(word));
        break;
    case 3:
        splice(text, at, sizeof(double), extreme, sizeof(double));
        break;
    case 4:
        splice(text, at, 0, seed.at + from, length < seed.size - from ? length : seed.size - from);
        break;
    default:
        splice(text, at, random_below(4) ? length : text->size, "", 0);
    }
}

static void mutations_are_taken_or_refused_cleanly(void **state)
{
    (void)state;
    int taken = 0, refused = 0;
    for (int i = 0; i < file_count; i++) {
        const bytes seed = load(files[i]);
        bytes text = {malloc(seed.size + (size_t)MOST_EDITS * LONGEST_PIECE), 0};
        if (!text.at || !try_input(seed.at, seed.size))
            STOP_TEST("%s was refused: %s", files[i], mlrdd_last_error());
        for (int round = 0; round < MUTATIONS / file_count; round++) {
            memcpy(text.at, seed.at, text.size = seed.size);
            for (size_t edits = 1 + random_below(MOST_EDITS); edits > 0; edits--)
                edit(&text, seed);
            ++*(try_input(text.at, text.size) ? &taken : &refused);
        }
        free(text.at);
        free(seed.at);
    }
    print_message("%d taken, %d refused\n", taken, refused);
    assert_true(taken > 0 && refused > 0);
}

/* The paths must be absolute. */
int main(int count, char **arguments)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(mutations_are_taken_or_refused_cleanly)};
    file_count = count - 1;
    files = arguments + 1;
    return cmocka_run_group_tests(tests, NULL, NULL);
}

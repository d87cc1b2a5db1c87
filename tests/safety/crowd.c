#include "crowd.h"

#include "check.h"
#include "scratch.h"

#include <glob.h>
#include <limits.h>
#include <locale.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/stat.h>

typedef struct member {
    member_fn job;
    int number;
    char folder[32], error[1024];
    pthread_barrier_t *start;
    pthread_t thread;
} member;

static void *act(void *argument)
{
    member *self = argument;
    if (self->start)
        pthread_barrier_wait(self->start);
    const mlrdd_status status = self->job(self->number, self->folder);
    if (status != MLRDD_OK)
        snprintf(self->error, sizeof self->error, "%s: %s", mlrdd_status_name(status),
                 mlrdd_last_error());
    return NULL;
}

/* All at once if there is a barrier. */
static void run_all(member_fn job, const char *folder, pthread_barrier_t *start)
{
    member members[CROWD];
    remove_tree(folder);
    assert_int_equal(mkdir(folder, S_IRWXU), 0);
    for (int i = 0; i < CROWD; i++) {
        members[i] = (member){.job = job, .number = i, .start = start};
        snprintf(members[i].folder, sizeof members[i].folder, "%s/%d", folder, i);
        assert_int_equal(mkdir(members[i].folder, S_IRWXU), 0);
        if (start)
            assert_int_equal(pthread_create(&members[i].thread, NULL, act, &members[i]), 0);
        else
            act(&members[i]);
    }
    for (int i = 0; start && i < CROWD; i++)
        assert_int_equal(pthread_join(members[i].thread, NULL), 0);
    for (int i = 0; i < CROWD; i++)
        assert_string_equal(members[i].error, "");
}

static bytes load_timeless(const char *path)
{
    bytes content = load(path);
    char *line = strstr(content.at, "\"wall_seconds\"");
    if (line) {
        const size_t length = strcspn(line, "\n");
        content.size -= length;
        memmove(line, line + length, content.size - (size_t)(line - content.at));
    }
    return content;
}

static glob_t list_files(const char *folder)
{
    char pattern[PATH_MAX];
    glob_t found;
    snprintf(pattern, sizeof pattern, "%s/*/*.*", folder);
    assert_int_equal(glob(pattern, 0, NULL, &found), 0);
    snprintf(pattern, sizeof pattern, "%s/*/*/*", folder);
    (void)glob(pattern, GLOB_APPEND, NULL, &found);
    return found;
}

static void assert_same_files(void)
{
    glob_t alone = list_files("alone"), crowd = list_files("crowd");
    assert_int_equal(alone.gl_pathc, crowd.gl_pathc);
    for (size_t i = 0; i < alone.gl_pathc; i++) {
        const bytes a = load_timeless(alone.gl_pathv[i]), b = load_timeless(crowd.gl_pathv[i]);
        if (a.size != b.size || memcmp(a.at, b.at, a.size) != 0)
            STOP_TEST("%s differs from %s", crowd.gl_pathv[i], alone.gl_pathv[i]);
        free(a.at);
        free(b.at);
    }
    print_message("%zu files alike\n", alone.gl_pathc);
    globfree(&alone);
    globfree(&crowd);
}

void assert_crowd_changes_nothing(member_fn job)
{
    pthread_barrier_t start;
    /* The crowd goes first, so that it meets whatever is set up on first use. */
    assert_int_equal(pthread_barrier_init(&start, NULL, CROWD), 0);
    run_all(job, "crowd", &start);
    pthread_barrier_destroy(&start);
    assert_non_null(setlocale(LC_ALL, "C"));
    run_all(job, "alone", NULL);
    assert_same_files();
}

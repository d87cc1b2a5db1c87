/* [initial] checkpoint and state, and [output] checkpoint. */
#include "scenario/checkpoint.h"

#include <dirent.h>
#include <fnmatch.h>
#include <string.h>
#include <unistd.h>

static const mlr_entry *find_entry(const mlr_builder *builder, const char *kind, const char *key)
{
    const mlr_section *section = mlr_document_find(builder->document, kind, "");
    return section ? mlr_section_find(section, key) : NULL;
}

bool mlr_starts_from_file(const mlr_section *initial)
{
    return mlr_section_find(initial, "checkpoint") || mlr_section_find(initial, "state");
}

static mlrdd_status resume(mlr_model *model, mlr_checkpoints *plan)
{
    int64_t size;
    MLR_TRY(mlrdd_solver_read_checkpoint(model->solver, plan->resumed));
    MLR_TRY(mlrdd_solver_get_scalar(model->solver, MLRDD_SCALAR_TIME, &plan->resumed_at));
    if (plan->resumed_at < 0 || plan->resumed_at > model->schedule.end)
        return MLR_FAIL(MLRDD_ERROR_FORMAT,
                        "%s is at t = %.15g, but the run goes from 0 to %.15g; move the end, or "
                        "use the key state to start the clock again",
                        plan->resumed, plan->resumed_at, model->schedule.end);
    MLR_TRY(mlrdd_solver_read_checkpoint_data(model->solver, plan->resumed, 0, NULL, &size));
    char *notes = MLR_ARRAY(&model->arena, char, size + 1);
    MLR_TRY(mlr_arena_status(&model->arena));
    plan->notes = notes;
    model->seeks_steady = false;
    return mlrdd_solver_read_checkpoint_data(model->solver, plan->resumed, size, notes, &size);
}

static mlrdd_status read_start(mlr_builder *builder, mlr_checkpoints *plan)
{
    mlr_model *model = builder->model;
    const mlr_entry *checkpoint = find_entry(builder, "initial", "checkpoint");
    const mlr_entry *entry = checkpoint ? checkpoint : find_entry(builder, "initial", "state");
    const char *path;
    if (!entry)
        return MLRDD_OK;
    MLR_TRY(mlr_entry_path(entry, &model->arena, &path));
    plan->resumed = checkpoint ? path : NULL;
    return mlr_at_entry(entry, checkpoint
                                   ? resume(model, plan)
                                   : mlrdd_solver_read_checkpoint_pressures(model->solver, path));
}

static bool is_other_file(const char *path)
{
    static const char start[] = "\x89MLRDD";
    char bytes[sizeof start - 1];
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return false;
    const size_t size = fread(bytes, 1, sizeof bytes, stream);
    (void)fclose(stream);
    return memcmp(bytes, start, size) != 0;
}

static mlrdd_status read_destination(mlr_builder *builder, mlr_checkpoints *plan)
{
    const mlr_entry *entry = find_entry(builder, "output", "checkpoint");
    if (mlr_entry_flag(entry, &plan->in_output) == MLRDD_OK) {
        plan->written = plan->in_output ? "checkpoint.mlrdd" : NULL;
    } else {
        MLR_TRY(mlr_entry_path(entry, &builder->model->arena, &plan->written));
        if (is_other_file(plan->written))
            return MLR_ENTRY_FAIL(entry, "%s exists and is not a checkpoint; give another name",
                                  plan->written);
    }
    if (plan->written)
        mlr_output_print(builder->description, "Checkpoints go to %s%s\n", plan->written,
                         plan->in_output ? " in the output directory" : "");
    return MLRDD_OK;
}

mlrdd_status mlr_set_up_checkpoints(mlr_builder *builder)
{
    mlr_model *model = builder->model;
    mlr_checkpoints *plan = MLR_ARRAY(&model->arena, mlr_checkpoints, 1);
    if (!plan)
        return MLRDD_ERROR_MEMORY;
    model->checkpoints = plan;
    plan->listener = builder->listener;
    MLR_TRY(read_destination(builder, plan));
    return read_start(builder, plan);
}

/* A run that was killed leaves the files that it had open under their temporary names. */
static void remove_leftovers(const char *directory)
{
    DIR *listing = opendir(directory);
    if (!listing)
        return;
    for (const struct dirent *file; (file = readdir(listing));)
        if (fnmatch("*.*.[0-9]*-[0-9]*.part", file->d_name, 0) == 0)
            (void)unlinkat(dirfd(listing), file->d_name, 0);
    (void)closedir(listing);
}

mlrdd_status mlr_checkpoints_open(mlr_run *run)
{
    const mlr_checkpoints *plan = run->model->checkpoints;
    const char *resumed = run->time == plan->resumed_at ? plan->resumed : NULL;
    const char *written = plan->written;
    if (!resumed && !written)
        return MLRDD_OK;
    if (plan->in_output)
        MLR_TRY(mlr_run_path(run, plan->written, &written));
    remove_leftovers(run->directory);
    return mlr_journal_open(run, resumed, written);
}

/* Writing one moves the last bits of what follows, so an interrupt writes none: the resumed run
 * would no longer be the unbroken one. */
mlrdd_status mlr_checkpoints_record(mlr_run *run, bool opening)
{
    const mlr_model *model = run->model;
    const bool due = opening || run->time >= model->schedule.end ||
                     mlr_schedule_is_output(&model->schedule, run->time);
    return due && model->checkpoints->written && !model->seeks_steady
               ? mlr_journal_write_checkpoint(run)
               : MLRDD_OK;
}

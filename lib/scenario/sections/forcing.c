/* [forcing NAME]. The times are read at once, and a column when a formula first uses it. */
#include "scenario/scenario.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A first time beyond this looks like a spreadsheet's day number. */
enum { MOST_PLAIN_START = 1000 };

/* Months, and times that were rounded, are as good as evenly spaced. */
static const double unevenness = 0.12, gap_ratio = 1.5;
/* A file may fall short of the run by this share of a row. */
static const double coverage_slack = 1e-6;

typedef struct mlr_forcing {
    struct mlr_forcing *next;
    const mlr_section *section;
    const mlr_entry *file;
    mlr_csv csv;
    mlr_spelling spelling;
    bool linear, stamps_end, dated;
    double *times; /* by row */
    double *edges; /* of the rows' intervals; overlaps `times` */
    struct column_use {
        bool total, level;
        mlr_measure unit;
        mlr_series series; /* has values once it is read */
    } * columns;
} mlr_forcing;

static mlr_date_text describe_time(const mlr_model *model, const mlr_forcing *forcing, double time)
{
    mlr_date_text result;
    if (forcing->dated)
        return mlr_describe_date(mlr_clock_instant(model->schedule.clock, time));
    mlr_format(result.text, sizeof result.text, "t = %.10g %s", time, model->time_unit);
    return result;
}

/* The median interval between rows, and the share of intervals that are like it. */
static mlrdd_status find_spacing(const mlr_forcing *forcing, double *usual, double *share)
{
    const int64_t count = forcing->csv.row_count - 1;
    mlr_reals lengths = {count, mlr_allocate(count, sizeof(double))};
    if (!lengths.values)
        return MLRDD_ERROR_MEMORY;
    for (int64_t i = 0; i < count; i++)
        lengths.values[i] = forcing->times[i + 1] - forcing->times[i];
    mlr_sort_reals(&lengths);
    *usual = lengths.values[(count - 1) / 2];
    const int64_t shorter = mlr_count_up_to(&lengths, *usual * (1 - unevenness));
    const int64_t alike = mlr_count_up_to(&lengths, *usual * (1 + unevenness)) - shorter;
    /* Times with a finer stretch somewhere were chosen, not logged. */
    *share = shorter > 0 && !forcing->dated ? 0 : (double)alike / (double)count;
    free(lengths.values);
    return MLRDD_OK;
}

/* Rows that are missing within the run, from a file that is otherwise evenly spaced. Plain times
 * are often written by hand, so they must be more even, and may end with a long stretch. */
static mlrdd_status check_gaps(const mlr_model *model, const mlr_forcing *forcing, double usual,
                               double share)
{
    static const char *const choices[] = {"auto", "regular", "irregular", NULL};
    enum { AUTO, REGULAR, IRREGULAR };
    int spacing = AUTO;
    MLR_TRY(mlr_entry_choice(mlr_section_find(forcing->section, "spacing"), choices, &spacing));
    const bool even = forcing->dated ? share > 0.5 : share >= (forcing->linear ? 0.9 : 0.75);
    if (spacing == IRREGULAR || (spacing == AUTO && !even))
        return MLRDD_OK;
    const mlr_csv *csv = &forcing->csv;
    const double *times = forcing->times;
    const int64_t count = csv->row_count - (spacing == AUTO && !forcing->dated && share < 0.9);
    for (int64_t row = 1; row < count && times[row - 1] < model->schedule.end; row++)
        if (times[row] > 0 && times[row] - times[row - 1] > gap_ratio * usual &&
            (forcing->linear || forcing->stamps_end ||
             times[row - 1] + usual < model->schedule.end))
            return MLR_ROW_FAIL(csv, csv->rows[row].line,
                                "there is a gap from %s to %s, where rows are otherwise %.6g %s "
                                "apart; add the missing rows, or set spacing = irregular",
                                describe_time(model, forcing, times[row - 1]).text,
                                describe_time(model, forcing, times[row]).text, usual,
                                model->time_unit);
    return MLRDD_OK;
}

/* The time beyond `outer` by as much as `inner` lies within it: by a calendar month or year if that
 * is what lies between them. */
static double extend(const mlr_model *model, const mlr_forcing *forcing, double inner, double outer)
{
    const mlr_clock clock = model->schedule.clock;
    const double plain = outer + (outer - inner);
    const double from = round(mlr_clock_instant(clock, fmin(inner, outer)));
    const double to = round(mlr_clock_instant(clock, fmax(inner, outer)));
    for (int months = 1; forcing->dated && months <= 12; months += 11)
        if (mlr_next_month(from - 1, months) == from && mlr_next_month(from, months) == to)
            return mlr_clock_time(
                clock, mlr_next_month(mlr_clock_instant(clock, plain) - 4 * MLR_DAY, months));
    return plain;
}

static void find_edges(const mlr_model *model, mlr_forcing *forcing, double share)
{
    const int64_t last = forcing->csv.row_count - 1;
    double *times = forcing->times;
    if (!forcing->stamps_end) {
        times[last + 1] = extend(model, forcing, times[last - 1], times[last]);
        return;
    }
    forcing->edges[0] = extend(model, forcing, times[1], times[0]);
    if (!forcing->dated && times[0] > 0 && (forcing->edges[0] < 0 || share < 1))
        forcing->edges[0] = 0;
}

/* The times between which values are held or joined. */
static mlr_reals knots_of(const mlr_forcing *forcing, bool linear)
{
    return (mlr_reals){forcing->csv.row_count + !linear, linear ? forcing->times : forcing->edges};
}

static mlrdd_status check_coverage(const mlr_model *model, const mlr_forcing *forcing, double usual)
{
    const mlr_csv *csv = &forcing->csv;
    const mlr_reals knots = knots_of(forcing, forcing->linear);
    const double first = knots.values[0], last = knots.values[knots.count - 1];
    const char *hint =
        !forcing->dated && !isnan(model->schedule.clock.start) && first > MOST_PLAIN_START
            ? "; if these are a spreadsheet's day numbers, set dates = spreadsheet"
        : !forcing->stamps_end && first < gap_ratio * usual
            ? "; if its times mark the ends of intervals, set stamp = end"
            : "";
    if (first > coverage_slack * usual)
        return MLR_ROW_FAIL(
            csv, csv->rows[0].line, "the file begins at %s, after the run starts at %s%s",
            describe_time(model, forcing, first).text, describe_time(model, forcing, 0).text, hint);
    if (last < model->schedule.end - coverage_slack * usual)
        return MLR_ROW_FAIL(csv, csv->rows[csv->row_count - 1].line,
                            "the file ends too early: it covers up to %s, but the run ends at %s",
                            describe_time(model, forcing, last).text,
                            describe_time(model, forcing, model->schedule.end).text);
    return MLRDD_OK;
}

static mlrdd_status read_rows(mlr_builder *builder, mlr_forcing *forcing)
{
    mlr_model *model = builder->model;
    mlr_landings *landings = MLR_ARRAY(&model->arena, mlr_landings, 1);
    forcing->edges = MLR_ARRAY(&model->arena, double, forcing->csv.row_count + 1);
    MLR_TRY(mlr_arena_status(&model->arena));
    forcing->times = forcing->edges + forcing->stamps_end;
    double usual, share;
    MLR_TRY(mlr_csv_times(&forcing->csv, forcing->section, &forcing->spelling,
                          model->schedule.clock, forcing->times, &forcing->dated));
    MLR_TRY(find_spacing(forcing, &usual, &share));
    find_edges(model, forcing, share);
    MLR_TRY(check_gaps(model, forcing, usual, share));
    MLR_TRY(check_coverage(model, forcing, usual));
    *landings = (mlr_landings){model->schedule.rows, knots_of(forcing, false)};
    if (mlr_steps_adapt(builder))
        model->schedule.rows = landings;
    return MLRDD_OK;
}

static mlrdd_status mark_columns(mlr_builder *builder, mlr_forcing *forcing, bool totals)
{
    const mlr_entry *entry = mlr_section_find(forcing->section, totals ? "totals" : "levels");
    const char **names;
    if (!entry)
        return MLRDD_OK;
    MLR_TRY(mlr_entry_words(entry, &builder->arena, &names));
    for (int column; *names; names++) {
        MLR_TRY(mlr_csv_require(&forcing->csv, entry, *names, &column));
        *(totals ? &forcing->columns[column].total : &forcing->columns[column].level) = true;
    }
    return MLRDD_OK;
}

/* Each column gets two places in the builder's list: "column" and "name.column". */
static mlrdd_status list_columns(mlr_builder *builder, mlr_forcing *forcing)
{
    mlr_arena *arena = &builder->model->arena;
    const mlr_csv *csv = &forcing->csv;
    int64_t count = 0;
    mlr_forcing **link = &builder->forcings;
    for (; *link; link = &(*link)->next)
        count += 2 * (*link)->csv.column_count;
    const char **names = MLR_ARRAY(arena, const char *, count + 2 * csv->column_count + 1);
    MLR_TRY(mlr_arena_status(arena));
    for (int64_t i = 0; i < count; i++)
        names[i] = builder->column_names[i];
    for (int column = 0; column < csv->column_count; column++) {
        const size_t prefix = strlen(forcing->section->name) + 1,
                     size = prefix + strlen(csv->names[column]) + 1;
        char *name = MLR_ARRAY(arena, char, (int64_t)size);
        if (!name)
            return MLRDD_ERROR_MEMORY;
        mlr_format(name, size, "%s.%s", forcing->section->name, csv->names[column]);
        for (char *at = name; at < name + prefix; at++)
            *at = (char)(*at >= 'A' && *at <= 'Z' ? *at - 'A' + 'a'
                         : strchr(" -", *at)      ? '_'
                                                  : *at);
        names[count++] = name + prefix;
        names[count++] = name;
    }
    builder->column_names = names;
    *link = forcing;
    return MLRDD_OK;
}

static mlrdd_status read_keys(mlr_builder *builder, mlr_forcing *forcing)
{
    static const char *const keys[] = {"file",    "interpolation", "stamp",   "totals",
                                       "levels",  "time",          "dates",   "decimal",
                                       "missing", "units",         "spacing", NULL};
    static const char *const interpolations[] = {"hold", "linear", NULL};
    static const char *const stamps[] = {"start", "end", NULL};
    const mlr_section *section = forcing->section;
    int interpolation = 0, stamp = 0;
    MLR_TRY(mlr_check_keys(section, keys, NULL));
    MLR_TRY(mlr_section_require(section, "file", &forcing->file));
    MLR_TRY(mlr_entry_choice(mlr_section_find(section, "interpolation"), interpolations,
                             &interpolation));
    MLR_TRY(mlr_entry_choice(mlr_section_find(section, "stamp"), stamps, &stamp));
    forcing->linear = interpolation == 1;
    forcing->stamps_end = stamp == 1;
    return mlr_read_spelling(section, &builder->arena, &forcing->spelling);
}

static mlrdd_status read_forcing(mlr_builder *builder, const mlr_section *section)
{
    mlr_arena *arena = &builder->arena;
    mlr_forcing *forcing = MLR_ARRAY(arena, mlr_forcing, 1);
    if (!forcing)
        return MLRDD_ERROR_MEMORY;
    forcing->section = section;
    const mlr_entry *time = mlr_section_find(section, "time");
    const char *path, **time_columns = NULL;
    MLR_TRY(read_keys(builder, forcing));
    MLR_TRY(time ? mlr_entry_words(time, arena, &time_columns) : MLRDD_OK);
    MLR_TRY(mlr_entry_path(forcing->file, arena, &path));
    MLR_TRY(mlr_at_entry(forcing->file,
                         mlr_csv_read(path, time ? time_columns[0] : NULL, arena, &forcing->csv)));
    forcing->columns = MLR_ARRAY(arena, struct column_use, forcing->csv.column_count);
    MLR_TRY(mlr_arena_status(arena));
    MLR_TRY(mlr_csv_override_units(&forcing->csv, mlr_section_find(section, "units"), arena));
    MLR_TRY(mark_columns(builder, forcing, true));
    MLR_TRY(mark_columns(builder, forcing, false));
    MLR_TRY(read_rows(builder, forcing));
    const int64_t rows = forcing->csv.row_count;
    mlr_describe_section(builder, section, rows, "row");
    mlr_output_print(builder->description, "  from %s to %s\n",
                     describe_time(builder->model, forcing, forcing->times[0]).text,
                     describe_time(builder->model, forcing, forcing->times[rows - 1]).text);
    return list_columns(builder, forcing);
}

/* Reads the rows that the run needs, and converts them. */
static mlrdd_status read_column(mlr_builder *builder, mlr_forcing *forcing, int column)
{
    mlr_model *model = builder->model;
    const mlr_csv *csv = &forcing->csv;
    struct column_use *use = &forcing->columns[column];
    const mlr_clock clock = model->schedule.clock;
    MLR_TRY(mlr_csv_measure(csv, column, clock.metres, clock.seconds, &use->unit));
    if (use->total && use->unit.time != 0)
        return MLR_ROW_FAIL(csv, csv->header_line,
                            "%s is listed in totals, but %s is a rate already", csv->names[column],
                            csv->units[column]);
    const bool linear = forcing->linear && !use->total;
    const mlr_reals knots = knots_of(forcing, linear);
    const int64_t first = mlr_find_interval(&knots, 0);
    const int64_t intervals =
        mlr_find_interval(&knots, model->schedule.end * (1 - 1e-12)) + 1 - first;
    double *values = MLR_ARRAY(&model->arena, double, intervals + linear), sum = 0;
    if (!values)
        return MLRDD_ERROR_MEMORY;
    MLR_TRY(mlr_csv_numbers(csv, &forcing->spelling, column, first, intervals + linear, values));
    const double *times = knots.values + first;
    for (int64_t i = 0; i < intervals + linear; i++)
        values[i] *= use->unit.size / (use->total ? times[i + 1] - times[i] : 1);
    use->series = (mlr_series){{intervals + 1, knots.values + first}, values, linear};
    for (int64_t i = 0; i < intervals; i++) {
        const double from = fmax(times[i], 0), to = fmin(times[i + 1], model->schedule.end);
        sum += (to - from) * mlr_series_at(&use->series, (from + to) / 2);
    }
    mlr_output_print(builder->description,
                     "  ; %s.%s has the mean %.12g over the run, in the scenario's units\n",
                     forcing->section->name, csv->names[column], sum / model->schedule.end);
    return MLRDD_OK;
}

static mlrdd_status check_sign(const mlr_builder *builder, const mlr_entry *entry,
                               const mlr_forcing *forcing, int column, mlr_quantity quantity)
{
    const mlr_csv *csv = &forcing->csv;
    const mlr_series *series = &forcing->columns[column].series;
    const mlr_csv_row *rows = csv->rows +
                              (series->knots.values - knots_of(forcing, series->linear).values),
                      *first = NULL;
    int64_t count = 0;
    for (int64_t i = 0; i < series->knots.count - !series->linear; i++)
        if (series->values[i] < 0 && count++ == 0)
            first = &rows[i];
    if (first && quantity != MLR_DEMAND)
        return MLR_ROW_FAIL(csv, first->line, "%s is %s, but cannot be negative here",
                            csv->names[column], mlr_csv_field(first, column));
    if (first)
        mlr_warn(builder, entry->section, entry,
                 "%s:%d: %s is negative, which counts as 0 (%" PRId64 " row%s in all)", csv->path,
                 first->line, csv->names[column], count, count == 1 ? "" : "s");
    return MLRDD_OK;
}

mlrdd_status mlr_forcing_series(mlr_builder *builder, const mlr_entry *entry, int place,
                                mlr_quantity quantity, mlr_series *series)
{
    const char *const *names = builder->column_names;
    for (int other = place + 1; names[other]; other++)
        if (strcmp(names[other], names[place]) == 0)
            return MLR_FAIL(MLRDD_ERROR_FORMAT, "two columns are named %s: %s and %s; %s",
                            names[place], names[place | 1], names[other | 1],
                            strcmp(names[place | 1], names[other | 1]) != 0 ? "write one of those"
                                                                            : "rename one");
    mlr_forcing *forcing = builder->forcings;
    int column = place / 2;
    for (; column >= forcing->csv.column_count; forcing = forcing->next)
        column -= forcing->csv.column_count;
    const mlr_csv *csv = &forcing->csv;
    const struct column_use *use = &forcing->columns[column];
    if (!use->series.values)
        MLR_TRY(read_column(builder, forcing, column));
    if (quantity != MLR_LEVEL && use->unit.length != 0 && use->unit.time == 0 && !use->total &&
        !use->level)
        return MLR_ROW_FAIL(
            csv, csv->header_line,
            "%s is in %s, which is not a rate; in [forcing %s] list it in totals if "
            "each row is an amount, or in levels if it is a height",
            csv->names[column], csv->units[column], forcing->section->name);
    *series = use->series;
    /* Within a longer formula a column may have any sign. */
    const bool one_way = quantity == MLR_ONE_WAY_RATE || quantity == MLR_DEMAND;
    return one_way && mlr_same_name(entry->value, names[place])
               ? check_sign(builder, entry, forcing, column, quantity)
               : MLRDD_OK;
}

const mlr_section_kind mlr_forcing_section = {
    .name = "forcing", .named = true, .read = read_forcing};

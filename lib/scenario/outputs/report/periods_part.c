/* Totals by period. */
#include "scenario/outputs/report/page.h"

#include <math.h>

enum { COLUMNS_IN_TABLE = 8, DIGITS = 4 };

static mlr_label name_period(const mlr_page *page, int index)
{
    const mlr_history *history = &page->record->history;
    const int months = history->periods.months;
    const double start = history->period_starts[index];
    const double end = fmin(history->period_starts[index + 1], history->time);
    if (!mlr_page_has_dates(page))
        return mlr_make_label("%s to %s", mlr_plain_number(start).text,
                              mlr_name_time(page, end).text);
    const mlr_label from = mlr_name_time(page, start);
    const double first = round(mlr_clock_instant(history->periods.clock, start));
    const double last = round(mlr_clock_instant(history->periods.clock, end));
    if (fmod(first, MLR_DAY) == 0 && last - first == MLR_DAY)
        return from;
    if ((months == 1 || months == 12) && mlr_next_month(first - 1, months) == first &&
        mlr_next_month(first, months) == last)
        return mlr_make_label("%.*s", months == 1 ? 7 : 4, from.text);
    return mlr_make_label("%s to %s", from.text, mlr_name_time(page, end).text);
}

static void write_table(mlr_page *page, const mlr_course *courses[], int count)
{
    const mlr_history *history = &page->record->history;
    double sums[COLUMNS_IN_TABLE] = {0}, scales[COLUMNS_IN_TABLE] = {0}, largest = 0;
    mlr_open_table(page, NULL, "%s by period [%s].",
                   courses[count - 1]->term ? "Weather" : "Totals", page->volume.text);
    mlr_write_markup(page->output, "<th>Period</th>");
    for (int i = 0; i < count; i++) {
        mlr_write_markup(page->output, "<th>");
        mlr_write_html(page->output, courses[i]->name);
        mlr_output_print(page->output, "<small>%s</small></th>",
                         courses[i]->term                        ? courses[i]->term->name
                         : courses[i]->topic == MLR_TOPIC_INFLOW ? "net inflow"
                         : courses[i]->topic == MLR_TOPIC_PLANE  ? "downward"
                                                                 : "");
        for (int period = 0; period < history->period_count; period++) {
            sums[i] += courses[i]->totals[period];
            scales[i] = fmax(scales[i], fabs(courses[i]->totals[period]));
        }
        largest = fmax(largest, scales[i]);
    }
    /* Columns share their decimals, unless that would hide a small one. */
    for (int i = 0; i < count; i++)
        scales[i] = scales[i] < 1e-6 * largest ? largest : fmin(largest, 10 * scales[i]);
    mlr_write_markup(page->output, "</tr></thead>\n");
    for (int period = 0; period <= history->period_count; period++) {
        const bool sum = period == history->period_count;
        mlr_write_markup(page->output, sum ? "<tbody class=\"sum\">" : "");
        mlr_open_row(page, sum ? "Total" : name_period(page, period).text);
        for (int i = 0; i < count; i++)
            mlr_write_cell(page, mlr_number_beside(sum ? sums[i] : courses[i]->totals[period],
                                                   scales[i], DIGITS));
        mlr_close_row(page);
    }
    mlr_write_markup(page->output, "</tbody>");
    mlr_close_table(page);
}

void mlr_write_periods_part(mlr_page *page)
{
    const int topics = MLR_TOPICS(MLR_TOPIC_INFLOW) | MLR_TOPICS(MLR_TOPIC_STORAGE);
    const mlr_history *history = &page->record->history;
    const mlr_course *columns[COLUMNS_IN_TABLE];
    int count = 0, all = 0;
    if (history->period_count < 2)
        return;
    for (int i = 0; i < history->count; i++)
        all += history->courses[i].totals != NULL;
    mlr_write_markup(page->output, "<h2>Totals by period</h2>\n");
    mlr_open_figure(page);
    mlr_draw_legend(page, topics, true);
    mlr_draw_bars(page, topics, "Net inflow");
    mlr_close_figure(page, "Net inflow in each period.");
    for (int i = 0; i < history->count; i++) {
        if (!history->courses[i].totals)
            continue;
        const bool ends_weather =
            count > 0 && columns[count - 1]->term && !history->courses[i].term;
        if (count == COLUMNS_IN_TABLE || (ends_weather && all > COLUMNS_IN_TABLE)) {
            write_table(page, columns, count);
            count = 0;
        }
        columns[count++] = &history->courses[i];
    }
    if (count > 0)
        write_table(page, columns, count);
}

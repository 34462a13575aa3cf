#include "bench/support/table.h"

#include "cli/error.h"
#include "cli/files.h"
#include "cli/process.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_LEVEL_LABELS = 6 };

double *table_add_row(struct table *table, const char *label, ...)
{
    if (table->row_count == TABLE_MAX_ROWS)
        die("the table %s has more than %d rows", table->name, TABLE_MAX_ROWS);
    struct table_row *row = &table->rows[table->row_count++];
    va_list arguments;
    va_start(arguments, label);
    vsnprintf(row->label, sizeof row->label, label, arguments);
    va_end(arguments);
    for (size_t i = 0; i < TABLE_MAX_COLUMNS; i++)
        row->cells[i] = NAN;
    return row->cells;
}

static size_t column_count(const struct table *table)
{
    size_t count = 0;
    while (count < TABLE_MAX_COLUMNS && table->columns[count].heading)
        count++;
    return count;
}

static const char *result_path(const struct table *table, const char *ending)
{
    const char *folder = getenv("BENCH_OUT") ?: "build/bench/results";
    make_folders(folder);
    return format("%s/%s.%s", folder, table->name, ending);
}

static const char *with_commas(long long number)
{
    return number < 1000 ? format("%lld", number)
                         : format("%s,%03lld", with_commas(number / 1000), number % 1000);
}

static const char *figure(double value, const char *suffix)
{
    if (!isfinite(value))
        return isnan(value) ? "" : "never";
    int decimals = value == 0 ? 0 : 2 - (int)floor(log10(fabs(value)));
    double unit = pow(10, -decimals);
    const char *digits = decimals > 0 && value != floor(value)
                             ? format("%.*f", decimals, value)
                             : with_commas(llround(round(value / unit) * unit));
    return format("%s%s", digits, suffix ?: "");
}

void table_print(const struct table *table)
{
    struct words parts = {0};
    WORDS_ADD(&parts, table->title, "\n\n| ", table->corner, " |");
    for (size_t i = 0; i < column_count(table); i++)
        WORDS_ADD(&parts, " ", table->columns[i].heading, " |");
    words_add(&parts, "\n| --- |");
    for (size_t i = 0; i < column_count(table); i++)
        words_add(&parts, " ---: |");
    for (const struct table_row *row = table->rows; row < table->rows + table->row_count; row++) {
        WORDS_ADD(&parts, "\n| ", row->label, " |");
        for (size_t i = 0; i < column_count(table); i++)
            WORDS_ADD(&parts, " ", figure(row->cells[i], table->columns[i].suffix), " |");
    }
    words_add(&parts, "\n");
    const char *text = words_join(&parts, "");
    puts(text);
    fflush(stdout);
    write_text(result_path(table, "md"), text);
}

/* Within gnuplot's single quotes nothing is special but the quote itself. */
static const char *quoted(const char *text)
{
    struct words characters = {0};
    for (; *text; text++)
        words_add(&characters, *text == '\'' ? "''" : format("%c", *text));
    return format("'%s'", words_join(&characters, ""));
}

static void add_frame(struct words *script, const struct table *table)
{
    WORDS_ADD(script, "set terminal svg size 800,420 noenhanced font 'sans,12' background 'white'",
              format("set output %s", quoted(result_path(table, "svg"))),
              format("set title %s", quoted(table->title)),
              format("set xlabel %s", quoted(table->corner)),
              table->logarithmic ? "set logscale y" : "set yrange [0:*]",
              "set key below; set grid ytics; set border 3; set tics nomirror",
              "set style fill solid 0.85 noborder; set style histogram clustered gap 1",
              table->row_count > MOST_LEVEL_LABELS ? "set xtics rotate by 40 right" : "");
    for (size_t r = 0; r < table->row_count; r++)
        words_add(script,
                  format("set xtics %s (%s %zu)", r ? "add" : "", quoted(table->rows[r].label), r));
}

static void add_data(struct words *script, const struct table *table)
{
    words_add(script, "$figures << END");
    for (const struct table_row *row = table->rows; row < table->rows + table->row_count; row++) {
        struct words cells = {0};
        for (size_t i = 0; i < column_count(table); i++)
            words_add(&cells, isfinite(row->cells[i]) ? format("%g", row->cells[i]) : "NaN");
        words_add(script, words_join(&cells, " "));
    }
    words_add(script, "END");
}

void table_plot(const struct table *table, enum plot_style style)
{
    struct words script = {0}, series = {0};
    add_frame(&script, table);
    add_data(&script, table);
    for (size_t i = 0; i < column_count(table); i++)
        if (!table->columns[i].unplotted)
            words_add(&series, format("$figures using %zu with %s title %s", i + 1,
                                      style == PLOT_BARS ? "histograms" : "linespoints lw 2 pt 7",
                                      quoted(table->columns[i].heading)));
    words_add(&script,
              format("plot [-0.6:%zu-0.4] %s\n", table->row_count, words_join(&series, ", ")));
    const char *path = scratch_path("plot.gp");
    write_text(path, words_join(&script, "\n"));
    if (process_run(&(struct process){.argv = LIST("gnuplot", path)}) != 0)
        die("gnuplot could not draw %s", table->name);
}

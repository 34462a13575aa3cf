#include "cli/progress.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define REDRAW_SECONDS 0.25
#define MOST_SECONDS_BETWEEN_LINES 60.0

static bool line_drawn;

struct short_count short_count(double count)
{
    const char *const units[] = {"", "k", "M", "G", "T"};
    size_t unit = 0;
    for (; count >= 999.5 && unit + 1 < sizeof units / sizeof *units; unit++)
        count /= 1000;
    struct short_count result;
    snprintf(result.text, sizeof result.text, unit ? "%.3g%s" : "%.0f%s", count, units[unit]);
    return result;
}

/* 0 unless standard error is a terminal that can redraw a line. */
static int terminal_columns(void)
{
    const char *terminal = getenv("TERM");
    struct winsize size;
    if (!terminal || strcmp(terminal, "dumb") == 0 || ioctl(STDERR_FILENO, TIOCGWINSZ, &size) != 0)
        return 0;
    return size.ws_col ? size.ws_col : 80;
}

void progress_show(const struct progress *progress)
{
    static double due = 1;
    if (progress->seconds < due)
        return;
    char line[200];
    unsigned whole = (unsigned)progress->seconds;
    int length =
        snprintf(line, sizeof line, "%u:%02u:%02u  %s executions  %s/s", whole / 3600,
                 whole / 60 % 60, whole % 60, short_count((double)progress->executions).text,
                 short_count((double)progress->executions / progress->seconds).text);
    if (progress->counts_scenarios)
        length += snprintf(line + length, sizeof line - (size_t)length, "  scenarios %" PRIu64,
                           progress->scenarios);
    else
        length += snprintf(line + length, sizeof line - (size_t)length,
                           "  edges %" PRIu64 "  features %" PRIu64 "  corpus %" PRIu64,
                           progress->edges, progress->features, progress->corpus_size);
    if (progress->findings)
        snprintf(line + length, sizeof line - (size_t)length, "  findings %" PRIu64,
                 progress->findings);

    int columns = terminal_columns();
    line_drawn = columns;
    if (columns) {
        fprintf(stderr, "\r%.*s\033[K", columns - 1, line);
        due = progress->seconds + REDRAW_SECONDS;
    } else {
        fprintf(stderr, "%s\n", line);
        due = whole + fmin(whole, MOST_SECONDS_BETWEEN_LINES);
    }
}

void progress_clear(void)
{
    if (line_drawn)
        fputs("\r\033[K", stderr);
    line_drawn = false;
}

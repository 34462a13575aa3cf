#include "bench/bugs/trial.h"

#include "bench/support/command.h"
#include "bench/support/measure.h"
#include "cli/catalog.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/process.h"
#include "fuzz/engine/status.h"
#include "oracles/verdict.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define POLL_SECONDS 0.02
#define MISSED 1e30 /* Finite, so that quantiles can interpolate. */

enum { MAX_SUBJECTS = 128 };

static size_t add_programs(struct subject *subjects, size_t count, const char *folder)
{
    struct words files = list_files(folder);
    for (size_t i = 0; i < files.count && count < MAX_SUBJECTS; i++) {
        const char *path = files.items[i], *name = strrchr(path, '/') + 1;
        const char *expect = strstr(read_file(path, NULL), "Expect: ");
        if (ends_with(path, ".c") && expect && !after_prefix(expect, "Expect: none"))
            subjects[count++] =
                (struct subject){name, path, after_prefix(expect, "Expect: data-race\n")};
    }
    return count;
}

size_t list_subjects(struct subject **list)
{
    static struct subject subjects[MAX_SUBJECTS];
    size_t count = add_programs(subjects, 0, "../shared/cases");
    count = add_programs(subjects, count, "bench/deep");
    for (size_t i = 0; i < catalog()->count && count < MAX_SUBJECTS; i++) {
        const struct bundled *entry = &catalog()->entries[i];
        if (entry->patch)
            subjects[count++] =
                (struct subject){entry->name, entry->name, equal(entry->kind, "data-race")};
    }
    *list = subjects;
    return count;
}

struct method {
    bool (*finds)(const struct method *, unsigned seed, double *milliseconds, double *executions);
    const char *worker;
    const char *const *options;
    double limit_seconds;
};

static bool search_finds(const struct method *method, unsigned seed, double *milliseconds,
                         double *executions)
{
    const char *worker = method->worker;
    const char *status_file = scratch_path("status"), *log = scratch_path("log");
    unlink(status_file);
    struct words argv = {0};
    WORDS_ADD(&argv, worker, "linfuzz:search", "--status", status_file, "--seed",
              format("%u", seed));
    words_add_all(&argv, method->options);
    pid_t pid = process_start(&(struct process){.argv = argv.items, .output = log, .errors = log});
    int status;
    while ((status = process_wait(pid, POLL_SECONDS)) == PROCESS_RUNNING) {
        if (process_cpu_seconds(pid) > method->limit_seconds) {
            process_kill(pid);
            return false;
        }
    }
    if (status != STATUS_FINDING)
        die("%s ended with %s:\n%s", worker, process_status_text(status), read_file(log, NULL));
    struct worker_status *figures = (struct worker_status *)read_file(status_file, NULL);
    *milliseconds = (double)figures->cpu_ns / 1e6;
    *executions = (double)figures->executions;
    free(figures);
    return true;
}

static bool stress_finds(const struct method *method, unsigned seed, double *milliseconds,
                         double *executions)
{
    struct words argv = {0};
    WORDS_ADD(&argv, "stress", "--no-reproduce", "--seed", format("%u", seed), "--time",
              format("%g", method->limit_seconds), "--patience",
              format("%g", method->limit_seconds / 2), "--out", scratch_path("out"));
    words_add_all(&argv, method->options);
    json_t *result = run_json(argv.items);
    bool found = equal(text_at(result, "verdict"), "finding");
    if (found) {
        *milliseconds = 1e3 * json_number_value(json_object_get(result, "seconds"));
        *executions = json_number_value(json_object_get(result, "executions"));
    }
    json_decref(result);
    return found;
}

static double or_never(double value) { return value > MISSED / 100 ? INFINITY : value; }

static struct result over_seeds(const struct method *method, unsigned first_seed, unsigned seeds)
{
    double times[seeds], counts[seeds];
    struct result result = {0};
    for (unsigned i = 0; i < seeds && 2 * result.misses <= seeds; i = ++result.seeds) {
        times[i] = counts[i] = MISSED;
        result.misses += !method->finds(method, first_seed + i, &times[i], &counts[i]);
    }
    result.lower_ms = or_never(quantile(times, result.seeds, 0.25));
    result.median_ms = or_never(median(times, result.seeds));
    result.upper_ms = or_never(quantile(times, result.seeds, 0.75));
    result.median_executions = or_never(median(counts, result.seeds));
    return result;
}

struct result run_trials(const char *worker, const char *const *options, unsigned first_seed,
                         unsigned seeds, double limit_seconds)
{
    return over_seeds(&(struct method){search_finds, worker, options, limit_seconds}, first_seed,
                      seeds);
}

struct result run_stress_trials(const struct subject *subject, unsigned seeds, double limit_seconds)
{
    const char *const *options =
        LIST(subject->target, "--sanitizer", subject->needs_sanitizer ? "thread" : "none");
    return over_seeds(&(struct method){stress_finds, NULL, options, limit_seconds}, 1, seeds);
}

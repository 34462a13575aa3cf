/* The modes that run given inputs. */
#include "fuzz/engine/explain.h"
#include "fuzz/engine/files.h"
#include "fuzz/engine/modes.h"
#include "fuzz/engine/options.h"
#include "fuzz/input/random.h"
#include "fuzz/runtime/features.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct input input;
static struct plan plan;

static const struct outcome *run_file(const char *path, unsigned flags)
{
    load_input(path, &input);
    plan_build(&plan, runtime_vocabulary(), &input.scenario);
    return execute(&plan, &input.schedule, flags);
}

int mode_run(void)
{
    runtime_init();
    const struct outcome *outcome =
        run_file(options.operand, WITH_TRACE | (options.trap ? WITH_TRAP : 0));
    json_t *report = explain_execution(outcome);
    fflush(stdout);
    print_verdict(outcome, json_string_value(json_object_get(report, "message")));
    if (options.report) {
        char *text = json_dumps(report, JSON_COMPACT);
        if (!text)
            refuse("out of memory");
        write_whole_file(options.report, text, strlen(text));
        free(text);
    }
    json_decref(report);
    return (int)verdict_status(outcome->verdict);
}

static FILE *open_or_refuse(const char *path, const char *mode)
{
    FILE *file = fopen(path, mode);
    if (!file)
        refuse("cannot open %s: %s", path, strerror(errno));
    return file;
}

static void write_features(const char *path, FILE *output)
{
    features_begin_list();
    fputs(verdict_name(run_file(path, WITH_FEATURES)->verdict), output);
    const uint16_t *features;
    for (unsigned count = features_end_list(&features), i = 0; i < count; i++)
        fprintf(output, " %u", features[i]);
}

static uint64_t digest_of(const struct outcome *outcome)
{
    const struct history *history = execution_history();
    uint64_t digest = scramble(outcome->total_steps * FINDING_KINDS + outcome->kind);
    for (const struct op *op = history->ops; op < history->ops + history->count; op++) {
        const uint64_t fields[] = {
            op->call_time,        op->return_time, (uint64_t)op->key, (uint64_t)op->value,
            (uint64_t)op->result, op->thread,      op->kind,          op->ok};
        for (size_t i = 0; i < sizeof fields / sizeof *fields; i++)
            digest = scramble(digest + fields[i]);
    }
    return digest;
}

static void write_digests(const char *path, FILE *output)
{
    uint64_t as_given = digest_of(run_file(path, WITH_FEATURES));
    execution_schedule(&input.schedule);
    fprintf(output, "%016" PRIx64 " %016" PRIx64, as_given,
            digest_of(execute(&plan, &input.schedule, 0)));
}

/* Each line is flushed, so that the command can tell where a worker died. */
static int write_line_for_each_file(void (*write_line)(const char *path, FILE *output))
{
    runtime_init();
    FILE *list = open_or_refuse(options.operand, "re"),
         *output = open_or_refuse(options.output, "we");
    char *path = NULL;
    size_t capacity = 0;
    while (getdelim(&path, &capacity, '\0', list) > 0) {
        write_line(path, output);
        if (fputc('\n', output) == EOF || fflush(output) != 0)
            refuse("cannot write %s: %s", options.output, strerror(errno));
    }
    free(path);
    fclose(list);
    fclose(output);
    return STATUS_OK;
}

int mode_features(void) { return write_line_for_each_file(write_features); }

int mode_digests(void) { return write_line_for_each_file(write_digests); }

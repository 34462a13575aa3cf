#include "stress/outcome.h"

#include "oracles/files/write.h"
#include "report/report.h"
#include "stress/folder.h"
#include "stress/life/life.h"
#include "stress/part.h"

#include <dlfcn.h>
#include <inttypes.h>
#include <link.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SANITIZER_TEXT_LIMIT = 1 << 16, UNDECIDED_PERCENT_LIMIT = 10 };

static json_t *array_at(json_t *report, const char *key)
{
    if (!json_object_get(report, key))
        json_object_set_new(report, key, json_array());
    return json_object_get(report, key);
}

#define ADD_NOTE(report, ...)                                                                      \
    json_array_append_new(array_at(report, "notes"), json_sprintf(__VA_ARGS__))

/* A life is a fork, so its addresses mean the same here. */
static json_t *frame_json(uintptr_t address)
{
    Dl_info info;
    struct link_map *module = NULL;
    if (!dladdr1((void *)address, &info, (void **)&module, RTLD_DL_LINKMAP) || !module)
        return json_pack("{s:I}", "address", (json_int_t)address);
    return json_pack("{s:I, s:o*}", "address", (json_int_t)(address - module->l_addr), "module",
                     module->l_name[0] ? report_string(module->l_name) : NULL);
}

static void add_threads(json_t *report, unsigned threads)
{
    json_t *list = array_at(report, "threads");
    for (unsigned id = 0; id <= threads; id++)
        json_array_append_new(
            list, json_pack("{s:i, s:o}", "id", id, "name",
                            id < threads ? json_sprintf("T%u", id) : json_string("main")));
}

static void add_stack(json_t *report, const struct stack *stack, unsigned threads)
{
    json_t *frames = json_array();
    for (unsigned i = 0; i < stack->depth && i < STACK_MAX_FRAMES; i++)
        json_array_append_new(frames, frame_json(stack->frames[i]));
    json_t *entry = json_pack("{s:o, s:o}", "title", report_string(stack->title), "frames", frames);
    if (stack->thread != THREAD_OTHER)
        json_object_set_new(
            entry, "thread",
            json_integer(stack->thread == THREAD_MAIN ? (int)threads : stack->thread));
    json_array_append_new(array_at(report, "stacks"), entry);
}

static void add_sanitizer_text(json_t *report, int log)
{
    static char text[SANITIZER_TEXT_LIMIT];
    if (pread(log, text, sizeof text - 1, 0) > 0)
        json_object_set_new(report, "sanitizer_report", report_string(text));
}

static void describe_failure(json_t *report, const struct supervisor *run)
{
    const struct failure *failure = &run->stage->failure;
    const struct history *history = &run->record.history;
    json_object_set_new(report, "message", report_string(failure->message));
    for (unsigned i = 0; i < failure->stack_count && i < FAILURE_MAX_STACKS; i++)
        add_stack(report, &failure->stacks[i], run->workload.threads);
    if (failure->picture[0])
        json_object_set_new(report, "structure", json_loads(failure->picture, 0, NULL));
    for (size_t i = 0; i < history->count; i++)
        if (history->ops[i].return_time == OP_PENDING &&
            (int)history->ops[i].thread == failure->thread)
            json_object_set_new(report, "culprit", json_integer((json_int_t)i));
    if (failure->stack_count == 0) /* Otherwise it says the same, without source lines. */
        add_sanitizer_text(report, run->sanitizer_log);
}

/* Keeps the ids in `key` that are in the part, as their places in it. */
static void renumber(json_t *report, const char *key, const bool *chosen, const size_t *places)
{
    json_t *old = json_object_get(report, key), *id;
    if (json_is_integer(old))
        json_integer_set(old, (json_int_t)places[json_integer_value(old)]);
    if (!json_is_array(old))
        return;
    json_t *kept = json_array();
    size_t i;
    json_array_foreach(old, i, id)
    {
        if (chosen[json_integer_value(id)])
            json_array_append_new(kept, json_integer((json_int_t)places[json_integer_value(id)]));
    }
    json_object_set_new(report, key, kept);
}

static void add_part(json_t *report, const struct supervisor *run, const bool *chosen)
{
    static size_t places[ROUND_MAX_KEYS + ROUND_MAX_OPS];
    const struct history *history = &run->record.history;
    json_t *operations = array_at(report, "operations");
    for (size_t i = 0; i < history->count; i++) {
        if (!chosen[i])
            continue;
        places[i] = json_array_size(operations);
        json_t *op = history_op_json(&run->model, history, i);
        json_object_set_new(op, "id", json_integer((json_int_t)places[i]));
        json_object_set_new(op, "phase", json_string(record_phase(&run->record, &history->ops[i])));
        json_array_append_new(operations, op);
    }
    renumber(report, "culprit", chosen, places);
    renumber(report, "conflict", chosen, places);
    renumber(report, "order", chosen, places);
    if (json_array_size(operations) < history->count)
        ADD_NOTE(report, "These are %zu of the round's %zu operations; history.jsonl has them all.",
                 json_array_size(operations), history->count);
}

static void save_history(const struct supervisor *run)
{
    const char *path = folder_path("history.jsonl");
    FILE *file = fopen(path, "we");
    if (!file || !history_write(file, &run->model, &run->record.history) || fclose(file) != 0)
        give_up("cannot write %s: %m", path);
}

static void add_caveats(json_t *report, const struct supervisor *run, enum finding_kind kind)
{
    uint64_t age = run->workload.ops_done + run->record.history.count - run->record.carried;
    if (run->record.carried)
        ADD_NOTE(report, "The first %zu inserts of the history stand for what earlier rounds left.",
                 run->record.carried);
    if (age > SHORT_LIFETIME && kind != FINDING_DATA_RACE && kind != FINDING_LEAK)
        ADD_NOTE(report,
                 "This structure had served %" PRIu64 " operations. If it has a fixed pool that "
                 "is not meant to last so long, run with --lifetime %d.",
                 age, SHORT_LIFETIME);
    if (kind == FINDING_DEADLOCK || kind == FINDING_LIVELOCK)
        ADD_NOTE(report, "If one call is meant to take that long, raise --patience.");
}

static void explain_finding(json_t *report, struct supervisor *run, enum finding_kind kind)
{
    static bool chosen[ROUND_MAX_KEYS + ROUND_MAX_OPS];
    const struct history *history = &run->record.history;
    add_threads(report, run->workload.threads);
    if (kind == FINDING_LINEARIZABILITY) {
        json_object_set_new(report, "signature",
                            json_sprintf("%016" PRIx64, judge_signature(run->judge, history)));
        judge_explain(run->judge, history, report);
    } else {
        describe_failure(report, run);
    }
    part_choose(history, report, run->record.readback_from, chosen);
    if (run->judge) {
        add_part(report, run, chosen);
        save_history(run);
    }
    add_caveats(report, run, kind);
    const char *seeds = folder_path("seeds");
    mkdir(seeds, 0777);
    if (!part_write_seeds(seeds, run->adapter, run->workload.threads, history, chosen))
        give_up("cannot write %s: %m", seeds);
}

/* What a clean run did not cover. */
static void add_limits(json_t *report, const struct supervisor *run)
{
    const struct workload *workload = &run->workload;
    if (run->undecided)
        ADD_NOTE(report,
                 "The checker left %" PRIu64 " of %" PRIu64 " rounds undecided; their operations "
                 "are not counted.",
                 run->undecided, run->rounds);
    if (run->judge && !workload->lifetime && !workload->long_lives)
        ADD_NOTE(report,
                 "No structure served more than %" PRIu32 " operations, in case it has a fixed "
                 "pool; --lifetime changes that.",
                 run->longest_life);
    if (linfuzz_stress_strengthened)
        ADD_NOTE(report, "ThreadSanitizer ignores fences, so this target's relaxed atomics ran as "
                         "acquire and release; linfuzz fuzz judges them as written.");
    if (linfuzz_stress_opaque_call[0] && run->adapter->destroy)
        ADD_NOTE(report, "Leaks were not looked for: %s is in a prebuilt library.",
                 linfuzz_stress_opaque_call);
}

/* NULL, or why there is no verdict. */
static json_t *doubt(const struct supervisor *run, enum finding_kind kind)
{
    if (kind == FINDING_DATA_RACE && linfuzz_stress_opaque_call[0])
        return json_sprintf("ThreadSanitizer reports a race, but cannot see any ordering inside "
                            "the prebuilt %s; compile that library's sources with the target, or "
                            "run without --sanitizer thread",
                            linfuzz_stress_opaque_call);
    if (!kind && run->rounds == 0)
        return json_string("stopped before the first round ended");
    if (!kind && run->undecided * 100 > run->rounds * UNDECIDED_PERCENT_LIMIT)
        return json_string("the checker left too many rounds undecided; try fewer --threads");
    return NULL;
}

static json_t *figures(const struct supervisor *run)
{
    return json_pack("{s:I, s:i, s:f, s:I, s:I, s:I, s:I}", "seed", (json_int_t)run->options.seed,
                     "threads", run->workload.threads, "seconds", run->seconds, "operations",
                     (json_int_t)run->operations, "rounds", (json_int_t)run->rounds, "undecided",
                     (json_int_t)run->undecided, "structures", (json_int_t)run->lives);
}

enum verdict outcome_write(struct supervisor *run, enum finding_kind kind)
{
    json_t *why_unknown = doubt(run, kind);
    enum verdict verdict = why_unknown ? VERDICT_UNKNOWN : kind ? VERDICT_FINDING : VERDICT_OK;
    json_t *report = report_new("stress", run->adapter->name, verdict,
                                verdict == VERDICT_FINDING ? kind : FINDING_NONE);
    json_object_set_new(report, "sanitizer",
                        json_string(under_thread_sanitizer() ? "thread" : "none"));
    json_object_set_new(report, "stress", figures(run));
    if (kind)
        explain_finding(report, run, kind);
    else
        add_limits(report, run);
    if (why_unknown)
        json_object_set_new(report, "message", why_unknown);
    if (verdict == VERDICT_FINDING && run->options.announce)
        fprintf(stderr, "linfuzz: %s: %s\n", finding_kind_name(kind),
                json_string_value(json_object_get(report, "message")) ?: "");
    const char *path = folder_path("report.json");
    if (json_dump_file(report, path, JSON_INDENT(1)) != 0)
        give_up("cannot write %s: %m", path);
    json_decref(report);
    return verdict;
}

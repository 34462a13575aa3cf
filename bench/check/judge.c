/* What judging costs its two callers: the fuzzer's short histories, and the long rounds of stress,
 * in which threads outnumber cores and stall in the middle of calls. */
#include "oracles/judge.h"

#include "bench/support/measure.h"
#include "bench/support/table.h"
#include "tests/oracles/reference.h"
#include "tests/oracles/simulate.h"

#include <math.h>

enum { SHORT_HISTORIES = 1000, SHORT_REPEATS = 100, ROUND_OPS = 500000, ROUND_SECONDS = 5 };

static const struct {
    const char *label;
    struct workload workload;
} cases[] = {
    {"set", {.model = {.kind = MODEL_SET}, .keys = 8}},
    {"ordered map", {.model = {.kind = MODEL_MAP}, .keys = 8, .queries = true}},
    {"ordered map, 10,000 keys", {.model = {.kind = MODEL_MAP}, .keys = 10000, .queries = true}},
    {"queue", {.model = {.kind = MODEL_QUEUE}}},
    {"queue of 4", {.model = {.kind = MODEL_QUEUE, .capacity = 4}}},
    {"queue of 256", {.model = {.kind = MODEL_QUEUE, .capacity = 256}}},
    {"stack", {.model = {.kind = MODEL_STACK}}},
    {"stack of 4", {.model = {.kind = MODEL_STACK, .capacity = 4}}},
    {"stack of 256", {.model = {.kind = MODEL_STACK, .capacity = 256}}},
    {"pqueue, 8 values", {.model = {.kind = MODEL_PQUEUE}, .keys = 8, .queries = true}},
    {"pqueue, 1,000 values", {.model = {.kind = MODEL_PQUEUE}, .keys = 1000, .queries = true}},
    {"pqueue of 64, 100 values",
     {.model = {.kind = MODEL_PQUEUE, .capacity = 64}, .keys = 100, .queries = true}},
    {"deque", {.model = {.kind = MODEL_DEQUE}, .one_owner = true}},
    {"own model", {.model = {.kind = MODEL_CUSTOM, .custom = &reference_custom}, .keys = 8}},
};

/* Nanoseconds of CPU time for each operation; INFINITY unless every history passed. */
static double cost(const struct workload *workload, size_t count, unsigned repeats)
{
    static struct history histories[SHORT_HISTORIES];
    uint64_t seed = 1;
    for (size_t i = 0; i < count; i++)
        histories[i] = simulate(workload, &seed);
    struct judge *judge = judge_new(
        &workload->model, &(struct judge_limits){.seconds = count == 1 ? ROUND_SECONDS : 0});
    bool passed = true;
    double start = cpu_seconds();
    for (unsigned repeat = 0; repeat < repeats; repeat++)
        for (size_t i = 0; i < count; i++)
            passed &= judge_history(judge, &histories[i]) == VERDICT_OK;
    double seconds = cpu_seconds() - start;
    judge_free(judge);
    for (size_t i = 0; i < count; i++)
        simulated_free(&histories[i]);
    return passed ? seconds * 1e9 / (double)(count * repeats * workload->ops) : INFINITY;
}

int main(void)
{
    static struct table table = {
        .name = "check-judge",
        .title = "Judging valid histories, in nanoseconds an operation",
        .corner = "Model",
        .columns = {{.heading = "20 operations, 3 threads"},
                    {.heading = "500,000, 4 threads"},
                    {.heading = "500,000, 8 threads on 2 cores"}},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        double *cells = table_add_row(&table, "%s", cases[i].label);
        struct workload workload = cases[i].workload;
        workload.ops = 20, workload.sequential = 5, workload.threads = 3;
        cells[0] = cost(&workload, SHORT_HISTORIES, SHORT_REPEATS);
        workload.ops = ROUND_OPS, workload.threads = 4;
        cells[1] = cost(&workload, 1, 1);
        workload.threads = 8, workload.cores = 2;
        cells[2] = cost(&workload, 1, 1);
    }
    table_print(&table);
    return 0;
}

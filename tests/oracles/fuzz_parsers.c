/* A libFuzzer target for the readers, and for the judge on whatever they accept. Every input is
 * read as each model in turn. Run it with `make fuzz-parsers`. */
#include "oracles/files/read.h"
#include "oracles/judge.h"

#include <stdlib.h>

static void judge_and_describe(const struct history_file *file)
{
    struct judge *judge =
        judge_new(&file->model, &(struct judge_limits){.steps = 2000, .seconds = 0.1});
    json_t *report = json_object();
    if (judge_and_explain(judge, &file->history, report) != VERDICT_OK &&
        !json_is_string(json_object_get(report, "message")))
        abort();
    for (size_t i = 0; i < file->history.count; i++) {
        json_t *op = history_op_json(&file->model, &file->history, i);
        if (!json_is_string(json_object_get(op, "text")))
            abort();
        json_decref(op);
    }
    json_decref(report);
    judge_free(judge);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    for (enum model_kind kind = MODEL_SET; size && kind <= MODEL_MUTEX; kind++) {
        struct budget budget = {0};
        /* No file holds MODEL_CUSTOM, so its turn stands for a call with no --model. */
        struct history_file file = {.model.kind = kind == MODEL_CUSTOM ? MODEL_SET : kind,
                                    .model_known = kind != MODEL_CUSTOM};
        FILE *stream = fmemopen((void *)bytes, size, "r");
        struct read_fault fault = history_read(&file, stream, &budget);
        fclose(stream);
        if (fault.outcome == READ_OK)
            judge_and_describe(&file);
        history_file_release(&file, &budget);
        if (budget.memory_used || (fault.outcome != READ_OK && !fault.message[0]))
            abort();
    }
    return 0;
}

#include "cli/searcher.h"

#include "cli/afl.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/process.h"

#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define STOP_SECONDS 3.0

static char *pending;

static void remove_empty_pending(void)
{
    struct words folders = access(pending, R_OK) == 0 ? list_folder(pending) : (struct words){0};
    for (size_t i = 0; i < folders.count; i++)
        rmdir(folders.items[i]);
    rmdir(pending);
}

const char *pending_folder(const char *out)
{
    pending = path_join(out, "pending-XXXXXX");
    if (!mkdtemp(pending))
        die("cannot write in the folder %s: %m", out);
    chmod(pending, permitted(0777));
    atexit(remove_empty_pending);
    return pending;
}

uint64_t searcher_executions(const struct searcher *searcher)
{
    return searcher->earlier_executions + (searcher->status ? searcher->status->executions : 0);
}

const char *searcher_executable(const struct searcher *searcher)
{
    return build_variant(
        searcher->settings->build,
        format("%s%s", searcher->settings->afl ? "afl-" : "", searcher->worker.sanitizer));
}

static struct words libfuzzer_command(const struct searcher *searcher)
{
    const struct search_settings *settings = searcher->settings;
    struct words argv = {0};
    WORDS_ADD(&argv, searcher_executable(searcher), "linfuzz:search", "--status",
              searcher->status_file, "--found", searcher->found, "--corpus", settings->corpus,
              "--seed", format("%" PRIu64, searcher->seed));
    for (size_t i = 0; i < settings->seeds.count; i++)
        WORDS_ADD(&argv, "--seeds", settings->seeds.items[i]);
    if (searcher->limit)
        WORDS_ADD(&argv, "--executions",
                  format("%" PRIu64, searcher->limit - searcher->earlier_executions));
    if (settings->keep_going)
        words_add(&argv, "--keep-going");
    words_add_all(&argv, settings->tuning.items);
    return argv;
}

static void start(struct searcher *searcher)
{
    searcher->status = status_create(&searcher->status_file);
    if (!searcher->log)
        searcher->log = fresh_path("log");
    make_folders(searcher->found);
    searcher->pid = searcher->settings->afl
                        ? afl_start(searcher)
                        : process_start(&(struct process){.argv = libfuzzer_command(searcher).items,
                                                          .output = "/dev/null",
                                                          .errors = searcher->log,
                                                          .own_group = true});
}

void searcher_resume(struct searcher *searcher)
{
    if (searcher->state == SEARCHER_IDLE)
        start(searcher);
    else if (searcher->state == SEARCHER_PAUSED)
        kill(searcher->pid, SIGCONT);
    else
        return;
    searcher->state = SEARCHER_RUNNING;
}

void searcher_pause(struct searcher *searcher)
{
    if (searcher->state != SEARCHER_RUNNING)
        return;
    kill(searcher->pid, SIGSTOP);
    searcher->state = SEARCHER_PAUSED;
}

void searcher_ask_to_stop(struct searcher *searcher)
{
    kill(searcher->pid, SIGTERM);
    searcher_resume(searcher);
}

int searcher_reap(struct searcher *searcher)
{
    int status = process_wait(searcher->pid, STOP_SECONDS);
    if (status != PROCESS_RUNNING)
        return status;
    process_kill(searcher->pid);
    return PROCESS_TIMED_OUT;
}

void searcher_reset(struct searcher *searcher)
{
    /* A fresh seed, or it would make the same inputs again. The step is odd, and far from the
     * distance between two searchers' seeds. */
    searcher->seed += UINT64_C(0xD1B54A32D192ED03);
    searcher->earlier_executions = searcher_executions(searcher);
    searcher->earlier_undecided += searcher->status->undecided;
    status_release(searcher->status, searcher->status_file);
    searcher->status = NULL;
    bool spent = searcher->limit && searcher->earlier_executions >= searcher->limit;
    searcher->state = spent ? SEARCHER_DONE : SEARCHER_IDLE;
}

bool searcher_has_found(const struct searcher *searcher)
{
    return folder_has_entry(searcher->found, "") ||
           (searcher->afl_folder && afl_has_found(searcher));
}

struct words searcher_inputs(const struct searcher *searcher)
{
    struct words inputs = list_folder(searcher->found);
    if (searcher->afl_folder)
        words_add_all(&inputs, afl_inputs(searcher).items);
    return inputs;
}

#include "stress/watchdog.h"

#include "stress/life/life.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

enum {
    FIELDS_FROM_STATE_TO_CPU_TIME = 11, /* In /proc/PID/stat. */
    MOST_SHARERS = 16,
    STACK_WAIT_MS = 3000,
};

struct sample {
    bool asleep, gone;
    double cpu_seconds;
};

static struct sample sample_thread(pid_t process, pid_t thread)
{
    char path[64], line[512];
    snprintf(path, sizeof path, "/proc/%d/task/%d/stat", process, thread);
    FILE *file = fopen(path, "re");
    char *field = file && fgets(line, sizeof line, file) ? strrchr(line, ')') : NULL;
    if (file)
        fclose(file);
    if (!field)
        return (struct sample){.gone = true};
    field += 2;
    struct sample sample = {.asleep = *field == 'S' || *field == 'Z'};
    for (int i = 0; i < FIELDS_FROM_STATE_TO_CPU_TIME; i++)
        field += strcspn(field, " ") + 1;
    unsigned long ticks = strtoul(field, &field, 10);
    ticks += strtoul(field, NULL, 10);
    sample.cpu_seconds = (double)ticks / (double)sysconf(_SC_CLK_TCK);
    return sample;
}

static bool is_watched(const struct watchdog *watchdog, pid_t id)
{
    for (unsigned i = 0; i < watchdog->thread_count; i++)
        if (watchdog->threads[i].id == id)
            return true;
    return false;
}

static void add_new_threads(struct watchdog *watchdog)
{
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/task", watchdog->process);
    DIR *tasks = opendir(path);
    if (!tasks)
        return;
    for (struct dirent *entry;
         watchdog->thread_count < FAILURE_MAX_STACKS && (entry = readdir(tasks));) {
        pid_t id = (pid_t)strtol(entry->d_name, NULL, 10);
        if (id > 0 && !is_watched(watchdog, id))
            watchdog->threads[watchdog->thread_count++] = (struct watched_thread){
                .id = id, .cpu_seconds = sample_thread(watchdog->process, id).cpu_seconds};
    }
    closedir(tasks);
}

/* Threads that all spin share the cores, so each needs only its share of the patience. */
static bool all_had_their_chance(struct watchdog *watchdog)
{
    struct sample samples[FAILURE_MAX_STACKS];
    unsigned awake = 0;
    for (unsigned i = 0; i < watchdog->thread_count; i++) {
        samples[i] = sample_thread(watchdog->process, watchdog->threads[i].id);
        awake += !samples[i].asleep && !samples[i].gone;
    }
    bool all = watchdog->thread_count > 0;
    for (unsigned i = 0; i < watchdog->thread_count; i++) {
        struct watched_thread *thread = &watchdog->threads[i];
        if (samples[i].gone)
            continue;
        double burnt = samples[i].cpu_seconds - thread->cpu_seconds;
        thread->cpu_seconds += burnt;
        watchdog->cpu_seconds += burnt;
        thread->ran += burnt * MIN(MAX(awake, 1), MOST_SHARERS);
        thread->slept += samples[i].asleep ? (double)WATCHDOG_INTERVAL_MS / 1e3 : 0;
        /* One that has slept for long, but now waits for a core, may be about to end the stall. */
        all &= thread->ran + thread->slept >= watchdog->patience &&
               (samples[i].asleep || thread->ran >= watchdog->patience / 10);
    }
    return all;
}

static bool any_awake(const struct watchdog *watchdog)
{
    for (unsigned i = 0; i < watchdog->thread_count; i++) {
        struct sample sample = sample_thread(watchdog->process, watchdog->threads[i].id);
        if (!sample.asleep && !sample.gone)
            return true;
    }
    return false;
}

/* A thread sleeps once it has answered; one that blocks the signal may never answer. */
static void collect_stacks(const struct watchdog *watchdog)
{
    for (unsigned i = 0; i < watchdog->thread_count; i++)
        tgkill(watchdog->process, watchdog->threads[i].id, SIGNAL_SHOW_STACK);
    for (int waited = 0; waited < STACK_WAIT_MS; waited += WATCHDOG_INTERVAL_MS) {
        usleep(WATCHDOG_INTERVAL_MS * 1000);
        if (watchdog->stage->failure.answers >= watchdog->thread_count || !any_awake(watchdog))
            return;
    }
}

static void declare_hang(const struct watchdog *watchdog)
{
    struct failure *failure = &watchdog->stage->failure;
    bool spinning = watchdog->cpu_seconds > watchdog->patience / 4;
    enum finding_kind none = FINDING_NONE;
    if (!atomic_compare_exchange_strong(&failure->kind, &none,
                                        spinning ? FINDING_LIVELOCK : FINDING_DEADLOCK))
        return; /* A thread got stuck while it reported something else. */
    failure->thread = THREAD_OTHER;
    snprintf(failure->message, sizeof failure->message,
             spinning ? "nothing finished in %g seconds of running"
                      : "nothing finished in %g seconds, and every thread is asleep",
             watchdog->patience);
    collect_stacks(watchdog);
}

bool watchdog_finds_hang(struct watchdog *watchdog)
{
    uint64_t clock = watchdog->stage->clock + watchdog->stage->heartbeat;
    if (clock != watchdog->clock) {
        watchdog->clock = clock;
        watchdog->thread_count = 0;
        watchdog->cpu_seconds = 0;
        return false;
    }
    add_new_threads(watchdog);
    if (!all_had_their_chance(watchdog))
        return false;
    declare_hang(watchdog);
    return true;
}

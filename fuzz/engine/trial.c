#include "fuzz/engine/trial.h"

#include "fuzz/engine/files.h"
#include "fuzz/engine/reschedule.h"
#include "fuzz/engine/session.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

/* A schedule that stalls is slow even when it is cut short. */
enum { STALL_COST = 100 };

static struct failure *result;

/* Another schedule must fail for the same cause, or the shrinker could drift to a different bug.
 * What a wrong result or a hang is made of changes as it shrinks, so there the kind has to do. */
static bool is_wanted(const struct trial *trial, const struct outcome *outcome, bool own_schedule)
{
    if (outcome->verdict != VERDICT_FINDING)
        return false;
    if (!trial->like)
        return true;
    return outcome->kind == trial->like->kind &&
           (own_schedule || outcome->signature == trial->like->signature ||
            outcome->kind == FINDING_LINEARIZABILITY || is_hang(outcome->kind));
}

static void search_in_child(const struct trial *trial)
{
    struct input *input = session.input;
    runtime_init();
    scenario_copy(&input->scenario, &trial->candidate->scenario);
    session_plan();
    scenario_copy(&result->input.scenario, &input->scenario);
    unsigned length = 0;
    for (uint64_t attempt = 0, cost = 0; cost <= trial->schedules; attempt++) {
        next_schedule(&session.mutator, input, trial->candidate, attempt, length);
        const struct outcome *outcome = execute(&session.plan, &input->schedule, trial->flags);
        length = outcome->steps ? outcome->steps : length;
        cost += is_hang(outcome->kind) ? STALL_COST : 1;
        if (!is_wanted(trial, outcome, attempt == 0))
            continue;
        execution_schedule(&result->input.schedule);
        if (result->input.schedule.choice_count > trial->most_choices)
            continue;
        result->signature = outcome->signature;
        result->kind = outcome->kind;
        return;
    }
}

const struct failure *run_trial(const struct trial *trial)
{
    if (!result)
        result =
            mmap(NULL, sizeof *result, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    pid_t child = -1;
    if (result != MAP_FAILED) {
        result->kind = FINDING_NONE;
        session.mutator.random.state = random_next(&session.mutator.random);
        child = fork();
    }
    if (child < 0)
        refuse("cannot start a process to shrink in: %s", strerror(errno));
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        search_in_child(trial);
        _exit(0);
    }
    while (waitpid(child, NULL, 0) < 0 && errno == EINTR)
        continue;
    return result->kind ? result : NULL;
}

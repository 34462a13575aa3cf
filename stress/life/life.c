#include "oracles/adapter.h"
#include "oracles/shapes/picture.h"
#include "stress/life/internal.h"

#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <sys/prctl.h>
#include <unistd.h>

enum { GATE_SPINS = 4000, GATE_NAP_NS = 5000, TOLERATED_CALLBACKS = 20000 };

struct worker {
    pthread_t handle;
    unsigned index;
    sem_t wake;
    const struct script *script; /* NULL: leave. */
    bool concurrent;
};

static const struct linfuzz_adapter *const adapter = &linfuzz_adapter.any;
static struct stage *stage;
static void *structure;
static struct worker workers[STRESS_MAX_THREADS];
static unsigned worker_count;
static sem_t done;
static atomic_uint not_yet_at_gate, all_heap_traffic;

unsigned linfuzz_thread(void) { return current_thread < 0 ? 0 : (unsigned)current_thread; }

/* Why these times cannot invent a violation. The checker takes A to precede B only if A's return
 * time is below B's call time. Both come from sequentially consistent increments of one counter, so
 * the later increment reads from the release sequence of the earlier: all of A happens before all
 * of B, in C11 and on the hardware, store buffers included. A thread that stalls between an
 * operation and its tick only widens the interval, which allows more orders, never fewer. */
static uint64_t tick(void) { return atomic_fetch_add(&stage->clock, 1); }

/* The room is over twice the keys, so a traversal that fills it is already wrong. */
static void record_visit(void *context, int64_t key, int64_t value)
{
    struct op *op = context;
    if (op->result < stage->round.visits_per_traversal)
        stage->visits[op->value + op->result++] = (struct visit){key, value};
}

static void perform(const struct script *script)
{
    bool drains = script == &stage->round.readback;
    for (struct op *op = &stage->ops[script->begin]; op < &stage->ops[script->end]; op++) {
        delay_begin_operation();
        op->call_time = tick();
        adapter_perform(adapter, structure, op, record_visit, op);
        op->return_time = tick();
        if (drains && op->kind == OP_TAKE && !op->ok)
            break;
    }
}

/* Spins, so that threads on cores of their own start within nanoseconds; then naps, so that the
 * threads with no core can arrive. */
static void start_together(void)
{
    atomic_fetch_sub_explicit(&not_yet_at_gate, 1, memory_order_relaxed);
    for (unsigned spins = 0; atomic_load_explicit(&not_yet_at_gate, memory_order_relaxed); spins++)
        if (spins > GATE_SPINS)
            sleep_unseen(GATE_NAP_NS * worker_count);
}

static void play_part(const struct worker *worker)
{
    if (worker->concurrent) {
        start_together();
        delay_arm(&stage->round.delays, stage->round.seed + worker->index);
    }
    heap_traffic = 0;
    if (adapter->kind == LINFUZZ_KIND_PROGRAM) {
        current_activity = "run";
        adapter->run(structure, worker->index);
        tick();
    } else {
        current_activity = "an operation";
        perform(worker->script);
    }
    delay_disarm();
    atomic_fetch_or_explicit(&all_heap_traffic, heap_traffic, memory_order_relaxed);
}

static void await(sem_t *semaphore)
{
    current_activity = NULL;
    bool was_online = rcu_begin_waiting();
    while (sem_wait(semaphore) != 0)
        continue;
    rcu_end_waiting(was_online);
}

static void *work(void *argument)
{
    struct worker *worker = argument;
    failure_adopt_thread((int)worker->index);
    current_activity = "thread_enter";
    if (adapter->thread_enter)
        adapter->thread_enter(structure, worker->index);
    for (;;) {
        sem_post(&done);
        await(&worker->wake);
        if (!worker->script)
            break;
        play_part(worker);
    }
    current_activity = "thread_leave";
    if (adapter->thread_leave)
        adapter->thread_leave(structure, worker->index);
    return NULL;
}

static void start_workers(void)
{
    sem_init(&done, 0, 0);
    for (unsigned i = 0; i < worker_count; i++) {
        workers[i].index = i;
        sem_init(&workers[i].wake, 0, 0);
        stage->runner_error = pthread_create(&workers[i].handle, NULL, work, &workers[i]);
        if (stage->runner_error)
            _exit(STATUS_BAD_INPUT);
    }
    for (unsigned i = 0; i < worker_count; i++)
        await(&done);
}

static void stop_workers(void)
{
    for (unsigned i = 0; i < worker_count; i++) {
        workers[i].script = NULL;
        sem_post(&workers[i].wake);
    }
    bool was_online = rcu_begin_waiting();
    for (unsigned i = 0; i < worker_count; i++)
        pthread_join(workers[i].handle, NULL);
    rcu_end_waiting(was_online);
}

static void play_scripts(const struct script *scripts, unsigned count, bool concurrent)
{
    atomic_store_explicit(&not_yet_at_gate, count, memory_order_relaxed);
    for (unsigned i = 0; i < count; i++) {
        struct worker *worker = &workers[scripts[i].thread];
        worker->script = &scripts[i];
        worker->concurrent = concurrent;
        sem_post(&worker->wake);
    }
    for (unsigned i = 0; i < count; i++)
        await(&done);
}

static void check_invariants(void)
{
    current_activity = "check";
    const char *broken = adapter->check ? adapter->check(structure) : NULL;
    current_activity = NULL;
    if (broken) {
        failure_begin(FINDING_INVARIANT, "%s", broken);
        json_dumpb(shape_picture_json(), stage->failure.picture, sizeof stage->failure.picture - 1,
                   JSON_COMPACT);
        failure_end();
    }
}

static void play_alone(const struct script *script)
{
    if (script->begin == script->end)
        return;
    play_scripts(script, 1, false);
    check_invariants();
}

/* Several threads can retire blocks faster than liburcu's one thread frees them. */
static void let_callbacks_catch_up(void)
{
    rcu_show_progress(&stage->heartbeat);
    rcu_await_callbacks(TOLERATED_CALLBACKS);
    rcu_show_progress(NULL);
}

static void play_round(const struct round *round)
{
    play_alone(&round->prefix);
    play_scripts(round->concurrent, worker_count, true);
    check_invariants();
    play_alone(&round->readback);
    let_callbacks_catch_up();
    stage->turns_memory_over = atomic_load_explicit(&all_heap_traffic, memory_order_relaxed) ==
                               (HEAP_ALLOCATED | HEAP_RELEASED);
}

static bool told_to_play(int socket)
{
    char order = ORDER_END;
    bool was_online = rcu_begin_waiting();
    while (read(socket, &order, 1) < 0 && errno == EINTR)
        continue;
    rcu_end_waiting(was_online);
    return order == ORDER_PLAY;
}

static void destroy(void)
{
    current_activity = "destroy";
    adapter->destroy(structure);
    current_activity = NULL;
    rcu_await_callbacks(0);
    if (!linfuzz_stress_opaque_call[0])
        heap_fail_if_leaked();
}

void life_run(struct stage *shared, unsigned threads, int socket, int log)
{
    stage = shared;
    worker_count = threads;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    prctl(PR_SET_TIMERSLACK, 1); /* Otherwise the shortest sleep is 50 microseconds. */
    tsan_log_to(log);
    failure_install(&stage->failure);
    failure_adopt_thread(THREAD_MAIN);
    heap_start_tracking();

    current_activity = "create";
    structure = adapter->create();
    start_workers();
    while (told_to_play(socket)) {
        play_round(&stage->round);
        if (write(socket, &(char){ORDER_PLAY}, 1) != 1)
            break;
    }
    rcu_show_progress(&stage->heartbeat);
    stop_workers();
    if (adapter->destroy)
        destroy();
    stage->ended = true;
    failure_end();
}

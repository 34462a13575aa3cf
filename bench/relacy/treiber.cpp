/* bench/programs/treiber.c, in Relacy's types. */
#include "bench/relacy/harness.hpp"

enum { THREADS = 3, ROUNDS = 2, NODES = THREADS * ROUNDS };

struct node {
    rl::var<node *> next;
    rl::var<int> value;
};

struct treiber : rl::test_suite<treiber, THREADS> {
    rl::atomic<node *> top;
    node nodes[NODES];
    rl::var<int> popped[THREADS];

    void push(node *added)
    {
        node *seen = top.load(rl::mo_relaxed, $);
        do
            added->next($) = seen;
        while (!top.compare_exchange_weak(seen, added, rl::mo_release, $, rl::mo_relaxed, $));
    }

    node *pop()
    {
        node *seen = top.load(rl::mo_acquire, $);
        while (seen && !top.compare_exchange_weak(seen, seen->next($), rl::mo_acquire, $,
                                                  rl::mo_acquire, $))
            continue;
        return seen;
    }

    void before()
    {
        top.store(nullptr, rl::mo_relaxed, $);
        for (rl::var<int> &sum : popped)
            sum($) = 0;
    }

    void thread(unsigned id)
    {
        for (unsigned round = 0; round < ROUNDS; round++) {
            const unsigned index = id * ROUNDS + round;
            nodes[index].value($) = 1 << index;
            push(&nodes[index]);
            node *taken = pop();
            RL_ASSERT(taken);
            popped[id]($) += taken->value($);
        }
    }

    void after()
    {
        int balance = 0;
        for (node &each : nodes)
            balance += each.value($);
        for (rl::var<int> &sum : popped)
            balance -= sum($);
        RL_ASSERT(balance == 0);
    }
};

int main(int argc, char **argv) { return run_under_relacy<treiber>(argc, argv); }

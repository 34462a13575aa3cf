/* bench/programs/lock.c, in Relacy's types. Relacy needs the yield in the spin loop. */
#include "bench/relacy/harness.hpp"

enum { THREADS = 3, ROUNDS = 2 };

struct counter : rl::test_suite<counter, THREADS> {
    rl::atomic<int> locked;
    rl::var<int> total, added[THREADS];

    void lock()
    {
        while (locked.exchange(1, rl::mo_acquire, $))
            while (locked.load(rl::mo_relaxed, $))
                rl::yield(1, $);
    }

    void unlock() { locked.store(0, rl::mo_release, $); }

    void before()
    {
        locked.store(0, rl::mo_relaxed, $);
        total($) = 0;
        for (rl::var<int> &sum : added)
            sum($) = 0;
    }

    void thread(unsigned id)
    {
        for (unsigned round = 0; round < ROUNDS; round++) {
            lock();
            total($) += 1;
            unlock();
            added[id]($) += 1;
        }
    }

    void after()
    {
        int balance = total($);
        for (rl::var<int> &sum : added)
            balance -= sum($);
        RL_ASSERT(balance == 0);
    }
};

int main(int argc, char **argv) { return run_under_relacy<counter>(argc, argv); }

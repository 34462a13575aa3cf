/* The families of instructions that random_program.c draws from. */
#ifndef TESTS_EXPLORE_RANDOM_PROGRAM_H
#define TESTS_EXPLORE_RANDOM_PROGRAM_H

enum family { ATOMICS, LOCKS, SIGNALS, SPINS, RCU, HEAP, PROCESS, FAMILIES };

/* An operation's second key is 1 + family + FAMILIES * (instructions - 1). */
enum { MOST_INSTRUCTIONS = 3 };

#endif

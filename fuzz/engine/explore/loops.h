/* Notices a thread that goes round a loop and sees nothing new, which would make the tree of
 * schedules endless. The runtime has a watch of its own, but that depends on when other threads
 * ran. This one looks at the thread's own steps only, so schedules that differ in the order of
 * commuting steps agree on it. */
#ifndef FUZZ_ENGINE_EXPLORE_LOOPS_H
#define FUZZ_ENGINE_EXPLORE_LOOPS_H

#include "fuzz/runtime/access.h"

enum loop_state {
    LOOP_NONE,
    LOOP_REPEATING, /* Over a whole round was the same as before: it runs on unpreempted. */
    LOOP_WAITING,   /* It has done so for long: it waits for another thread's write. */
};

void loops_begin_execution(void);

/* Of the running fiber. */
void loops_note_access(const struct access *access);
enum loop_state loops_pass_point(void);

#endif

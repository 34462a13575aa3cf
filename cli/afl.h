/* afl-fuzz as a searcher's process. */
#ifndef CLI_AFL_H
#define CLI_AFL_H

#include "cli/searcher.h"

/* Dies unless afl-fuzz is there. */
void afl_require(void);

/* Sets the searcher's afl_folder. */
pid_t afl_start(struct searcher *searcher);

/* The crashes and hangs that afl-fuzz saw itself. */
bool afl_has_found(const struct searcher *searcher);
struct words afl_inputs(const struct searcher *searcher);

/* The share of coverage that was the same whenever an input ran again, in percent; negative if
 * afl-fuzz did not get as far as to say. */
double afl_stability(const struct searcher *searcher);

#endif

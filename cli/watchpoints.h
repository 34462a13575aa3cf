#ifndef CLI_WATCHPOINTS_H
#define CLI_WATCHPOINTS_H

#include <stdbool.h>

/* Some virtual machines accept a hardware watchpoint and then never trigger it. This tries one on a
 * child process. False also if the child cannot be traced at all. */
bool hardware_watchpoints_are_dead(void);

#endif

/* The limits that both the command and the runner enforce. */
#ifndef STRESS_LIMITS_H
#define STRESS_LIMITS_H

enum {
    STRESS_MAX_THREADS = 256,
    STRESS_DEFAULT_THREADS = 4,
    STRESS_MIN_LIFETIME = 16, /* Operations on one structure. */
    STRESS_DEFAULT_PATIENCE = 3,
};

#endif

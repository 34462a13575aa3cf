/* Clocks and order statistics for benchmarks. */
#ifndef BENCH_SUPPORT_MEASURE_H
#define BENCH_SUPPORT_MEASURE_H

#include <stddef.h>

double wall_seconds(void);
/* User and system time of this process and of the children that it has waited for. */
double cpu_seconds(void);

/* Both sort `values`, and interpolate between neighbours. NAN if there are none. */
double quantile(double *values, size_t count, double fraction);
double median(double *values, size_t count);

double geometric_mean(const double *values, size_t count);

#endif

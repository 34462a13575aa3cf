/* Calls into prebuilt libraries. Each runs as one step. */
#ifndef FUZZ_RUNTIME_LIBRARY_H
#define FUZZ_RUNTIME_LIBRARY_H

#include <stdbool.h>
#include <stdint.h>

void library_reset(void);

/* 0 unless the running fiber is inside a library. Otherwise it changes with every call and step. */
uint64_t library_call_serial(void);
uint32_t library_call_site(void);

bool library_holds(unsigned fiber);

#endif

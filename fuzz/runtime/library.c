#include "fuzz/runtime/library.h"

#include "fuzz/runtime/access.h"
#include "fuzz/runtime/failure.h"
#include "fuzz/runtime/race.h"

#include <string.h>

/* A library may call back into the target, so several fibers can be inside one. */
static struct {
    unsigned depth;
    uint32_t site;
} calls[MAX_FIBERS];
static uint64_t call_count;

void library_reset(void)
{
    if (linfuzz_calls_libraries)
        memset(calls, 0, sizeof calls);
}

uint64_t library_call_serial(void)
{
    return calls[state.current->id].depth ? call_count + state.steps : 0;
}

uint32_t library_call_site(void) { return calls[state.current->id].site; }

bool library_holds(unsigned fiber) { return calls[fiber].depth; }

void linfuzz_hook_library_enter(void)
{
    call_point(NULL);
    race_library_call();
    calls[state.current->id].depth++;
    calls[state.current->id].site = linfuzz_site;
    call_count++;
}

void linfuzz_hook_library_leave(void)
{
    calls[state.current->id].depth--;
    race_library_call();
}

void linfuzz_hook_unsupported(void)
{
    give_up("Cannot model %s, called at %s.", linfuzz_sites[linfuzz_site].callee,
            site_text(linfuzz_site));
}

/* Deferred cancellation, and the clean-up handlers that run when a thread is cancelled or exits. */
#include "fuzz/runtime/models/models.h"

#include <setjmp.h>

static struct ending {
    /* The innermost pthread_cleanup_push. Each keeps the one around it in its spare room. */
    __pthread_unwind_buf_t *handlers;
    void *result;
    bool requested, disabled, asynchronous;
    bool interruptible; /* It waits in a cancellation point, and no request has ended that wait. */
} endings[MAX_FIBERS];

static struct ending *mine(void) { return &endings[state.current->id]; }

void cancellation_clear(const struct fiber *fiber) { endings[fiber->id] = (struct ending){0}; }

void linfuzz_model_pthread_register_cancel(__pthread_unwind_buf_t *handler)
{
    handler->__pad[0] = mine()->handlers;
    mine()->handlers = handler;
}

void linfuzz_model_pthread_unregister_cancel(__pthread_unwind_buf_t *handler)
{
    mine()->handlers = handler->__pad[0];
}

/* pthread_cleanup_push has called setjmp; from there it runs its handler, and then calls this. */
_Noreturn void linfuzz_model_pthread_unwind_next(void)
{
    __pthread_unwind_buf_t *handler = mine()->handlers;
    if (!handler)
        thread_end(mine()->result);
    linfuzz_model_pthread_unregister_cancel(handler);
    longjmp((void *)handler->__cancel_jmp_buf, 1);
}

void linfuzz_model_pthread_exit(void *result)
{
    mine()->result = result;
    mine()->disabled = true;
    linfuzz_model_pthread_unwind_next();
}

void cancellation_point(void)
{
    if (likely(!mine()->requested || mine()->disabled))
        return;
    race_acquire(mine());
    linfuzz_model_pthread_exit(PTHREAD_CANCELED);
}

enum wait_end cancellable_wait(const void *object, uint64_t deadline, unsigned options)
{
    if (mine()->requested && !mine()->disabled)
        return WAIT_CANCELLED;
    mine()->interruptible = true;
    bool woken = wait_for(object, deadline, options);
    bool cancelled = !mine()->interruptible;
    mine()->interruptible = false;
    return cancelled ? WAIT_CANCELLED : woken ? WAIT_WOKEN : WAIT_EXPIRED;
}

bool wait_or_be_cancelled(const void *object, uint64_t deadline)
{
    enum wait_end end = cancellable_wait(object, deadline, 0);
    if (end == WAIT_CANCELLED)
        cancellation_point();
    return end == WAIT_WOKEN;
}

int linfuzz_model_pthread_cancel(pthread_t handle)
{
    const struct fiber *fiber = fiber_of_handle(handle);
    if (!fiber)
        return ESRCH;
    struct ending *ending = &endings[fiber->id];
    call_point(ending);
    if (ending->asynchronous)
        give_up("Cannot model asynchronous cancellation, asked for at %s.",
                site_text(linfuzz_site));
    ending->requested = true;
    state.writes++;
    race_release(ending);
    /* A waiter that a signal has reached already keeps it, and is cancelled at its next point. */
    if (ending->interruptible && !ending->disabled && state.waiting & bit_of(fiber)) {
        ending->interruptible = false;
        wake_fibers(bit_of(fiber));
    }
    return 0;
}

void linfuzz_model_pthread_testcancel(void)
{
    call_point(mine());
    cancellation_point();
}

int linfuzz_model_pthread_setcancelstate(int wanted, int *old)
{
    if (old)
        *old = mine()->disabled ? PTHREAD_CANCEL_DISABLE : PTHREAD_CANCEL_ENABLE;
    mine()->disabled = wanted == PTHREAD_CANCEL_DISABLE;
    return 0;
}

int linfuzz_model_pthread_setcanceltype(int wanted, int *old)
{
    if (old)
        *old = mine()->asynchronous ? PTHREAD_CANCEL_ASYNCHRONOUS : PTHREAD_CANCEL_DEFERRED;
    mine()->asynchronous = wanted == PTHREAD_CANCEL_ASYNCHRONOUS;
    return 0;
}

/* What is known about the functions that a target may call. docs/modelled.md has the same lists
 * for users. */
#include "fuzz/instrument/instrument.h"

#include <dlfcn.h>
#include <fnmatch.h>
#include <gnu/lib-names.h>
#include <stdio.h>
#include <string.h>

/* The runtime defines linfuzz_model_NAME for each. */
static const char modelled[] =
    "malloc calloc realloc reallocarray free aligned_alloc posix_memalign memalign valloc pvalloc "
    "malloc_usable_size strdup strndup mmap munmap "
    "pthread_mutex_init pthread_mutex_destroy pthread_mutex_lock pthread_mutex_trylock "
    "pthread_mutex_timedlock pthread_mutex_clocklock pthread_mutex_unlock "
    "pthread_spin_init pthread_spin_destroy pthread_spin_lock pthread_spin_trylock "
    "pthread_spin_unlock "
    "pthread_rwlock_init pthread_rwlock_destroy pthread_rwlock_rdlock pthread_rwlock_wrlock "
    "pthread_rwlock_tryrdlock pthread_rwlock_trywrlock pthread_rwlock_timedrdlock "
    "pthread_rwlock_timedwrlock pthread_rwlock_clockrdlock pthread_rwlock_clockwrlock "
    "pthread_rwlock_unlock "
    "pthread_cond_init pthread_cond_destroy pthread_cond_wait pthread_cond_timedwait "
    "pthread_cond_clockwait pthread_cond_signal pthread_cond_broadcast "
    "pthread_barrier_init pthread_barrier_destroy pthread_barrier_wait "
    "sem_init sem_destroy sem_wait sem_trywait sem_timedwait sem_clockwait sem_post sem_getvalue "
    "pthread_once pthread_key_create pthread_key_delete pthread_getspecific pthread_setspecific "
    "pthread_create pthread_join pthread_detach pthread_exit pthread_self "
    "pthread_tryjoin_np pthread_timedjoin_np pthread_cancel pthread_testcancel "
    "pthread_setcancelstate pthread_setcanceltype "
    "__pthread_register_cancel __pthread_unregister_cancel __pthread_unwind_next "
    "pthread_setname_np pthread_setaffinity_np pthread_getaffinity_np sched_setaffinity prctl "
    "pthread_setschedparam pthread_setschedprio sched_setscheduler setpriority "
    "pthread_atfork on_exit at_quick_exit flockfile funlockfile getcpu select "
    "getentropy arc4random_buf err errx "
    "mtx_init mtx_destroy mtx_lock mtx_trylock mtx_timedlock mtx_unlock "
    "cnd_init cnd_destroy cnd_wait cnd_timedwait cnd_signal cnd_broadcast call_once "
    "tss_create tss_delete tss_get tss_set "
    "thrd_create thrd_join thrd_detach thrd_exit thrd_current thrd_sleep thrd_yield "
    "syscall gettid getpid sched_getcpu sched_yield sleep usleep nanosleep clock_nanosleep poll "
    "clock_gettime gettimeofday time clock timespec_get "
    "rand srand random srandom drand48 lrand48 mrand48 srand48 arc4random arc4random_uniform "
    "getrandom write atexit abort exit _exit _Exit __assert_fail "
    "__atomic_load __atomic_store __atomic_exchange __atomic_compare_exchange "
    "__atomic_is_lock_free";

/* What follows urcu_FLAVOUR_ in liburcu's names. */
static const char rcu_calls[] =
    "read_lock read_unlock read_ongoing synchronize_rcu call_rcu defer_rcu barrier defer_barrier "
    "defer_barrier_thread register_thread unregister_thread defer_register_thread "
    "defer_unregister_thread init quiescent_state thread_offline thread_online";

/* The quiescent-state flavour gives these another meaning. */
static const char qsbr_calls[] = "read_lock read_unlock register_thread unregister_thread "
                                 "quiescent_state thread_offline thread_online";

/* C library calls that neither block nor order anything between threads. */
static const char harmless[] =
    "mem* str* stp* wcs* wmem* mb* bcmp bcopy bzero explicit_bzero index rindex *printf *sscanf "
    "puts fputs* put*char* putc* fputc* fwrite* fflush* perror fileno setvbuf setbuf warn warnx "
    "ldexp* frexp* modf* scalbn* copysign* is* to* ato* *abs *div ffs* hton? ntoh? qsort* bsearch "
    "lfind *_r [ejn]rand48 "
    "getenv secure_getenv sysconf getpagesize get_nprocs* sched_getaffinity __sched_cpu* "
    "sched_get_priority_* clock_getres difftime mktime gmtime localtime madvise mlock munlock "
    "posix_madvise malloc_trim mallopt getrlimit* uname ctime asctime basename ferror clearerr "
    "getuid geteuid backtrace* *setjmp *longjmp "
    "pthread_*attr_* pthread_equal thrd_equal pthread_sigmask sig*set "
    "__errno_location __ctype_* __isoc*_str* __xpg_* __*_chk";

/* Libraries that start threads of their own, which would run the target outside the schedule. */
static const char threaded_libraries[] = "*cds_lfht_* urcu_* GOMP_* __kmpc_*";

static bool listed(const char *patterns, const char *name)
{
    while (*patterns) {
        char pattern[64];
        size_t length = strcspn(patterns, " ");
        snprintf(pattern, sizeof pattern, "%.*s", (int)length, patterns);
        if (fnmatch(pattern, name, 0) == 0)
            return true;
        patterns += length + strspn(patterns + length, " ");
    }
    return false;
}

/* With _LGPL_SOURCE the read side is inline, under the same name with an underscore before it, and
 * after linking perhaps with a number behind a dot. */
static const char *modelled_rcu_name(const char *name, char *buffer, size_t size)
{
    char flavour[16], call[48];
    if (sscanf(name + (*name == '_'), "urcu_%15[a-z]_%47[a-z_]", flavour, call) != 2 ||
        !listed("memb mb signal bp qsbr", flavour) || !listed(rcu_calls, call))
        return NULL;
    bool quiescent = strcmp(flavour, "qsbr") == 0 && listed(qsbr_calls, call);
    snprintf(buffer, size, "linfuzz_model_%s_%s", quiescent ? "qsbr" : "rcu", call);
    return buffer;
}

const char *modelled_name(const char *name, bool defined, char *buffer, size_t size)
{
    if ((!defined || *name == '_') && modelled_rcu_name(name, buffer, size))
        return buffer;
    if (strcmp(name, "mmap64") == 0)
        name = "mmap";
    if (defined || !listed(modelled, name))
        return NULL;
    snprintf(buffer, size, "linfuzz_model_%s", starts_with(name, "__") ? name + 2 : name);
    return buffer;
}

static bool exports(const char *library, const char *name)
{
    void *handle = dlopen(library, RTLD_LAZY);
    return handle && dlsym(handle, name);
}

enum outside_function classify_function(const char *name)
{
    if (exports(LIBC_SO, name))
        return listed(harmless, name) ? OUTSIDE_HARMLESS : OUTSIDE_UNSUPPORTED;
    if (exports(LIBM_SO, name) || listed("__*[sdtx][cif][234]", name)) /* The compiler's own. */
        return OUTSIDE_HARMLESS;
    return listed(threaded_libraries, name) ? OUTSIDE_UNSUPPORTED : OUTSIDE_LIBRARY;
}

/* gcc lets <stdatomic.h> work on plain objects, and its built-ins on _Atomic ones; clang does
 * neither. linfuzz puts this header before a source file that fails to compile for that reason. */
#ifndef LINFUZZ_GCC_ATOMICS_H
#define LINFUZZ_GCC_ATOMICS_H

#pragma GCC system_header

/* The comma drops every qualifier, _Atomic among them. */
#define LINFUZZ_VALUE_TYPE(p) __typeof__((void)0, *(p))
#define LINFUZZ_AS_ATOMIC(p) ((_Atomic(LINFUZZ_VALUE_TYPE(p)) *)(p))
#define LINFUZZ_AS_PLAIN(p) ((LINFUZZ_VALUE_TYPE(p) *)(p))

#define __c11_atomic_init(p, ...) __c11_atomic_init(LINFUZZ_AS_ATOMIC(p), __VA_ARGS__)
#define __c11_atomic_store(p, ...) __c11_atomic_store(LINFUZZ_AS_ATOMIC(p), __VA_ARGS__)
#define __c11_atomic_load(p, ...) __c11_atomic_load(LINFUZZ_AS_ATOMIC(p), __VA_ARGS__)
#define __c11_atomic_exchange(p, ...) __c11_atomic_exchange(LINFUZZ_AS_ATOMIC(p), __VA_ARGS__)
#define __c11_atomic_compare_exchange_strong(p, ...)                                               \
    __c11_atomic_compare_exchange_strong(LINFUZZ_AS_ATOMIC(p), __VA_ARGS__)
#define __c11_atomic_compare_exchange_weak(p, ...)                                                 \
    __c11_atomic_compare_exchange_weak(LINFUZZ_AS_ATOMIC(p), __VA_ARGS__)
#define __c11_atomic_fetch_add(p, ...) __c11_atomic_fetch_add(LINFUZZ_AS_ATOMIC(p), __VA_ARGS__)
#define __c11_atomic_fetch_sub(p, ...) __c11_atomic_fetch_sub(LINFUZZ_AS_ATOMIC(p), __VA_ARGS__)
#define __c11_atomic_fetch_and(p, ...) __c11_atomic_fetch_and(LINFUZZ_AS_ATOMIC(p), __VA_ARGS__)
#define __c11_atomic_fetch_or(p, ...) __c11_atomic_fetch_or(LINFUZZ_AS_ATOMIC(p), __VA_ARGS__)
#define __c11_atomic_fetch_xor(p, ...) __c11_atomic_fetch_xor(LINFUZZ_AS_ATOMIC(p), __VA_ARGS__)

#define __atomic_load(p, ...) __atomic_load(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __atomic_load_n(p, ...) __atomic_load_n(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __atomic_store(p, ...) __atomic_store(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __atomic_store_n(p, ...) __atomic_store_n(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __atomic_exchange(p, ...) __atomic_exchange(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __atomic_exchange_n(p, ...) __atomic_exchange_n(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __atomic_compare_exchange(p, ...)                                                          \
    __atomic_compare_exchange(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __atomic_compare_exchange_n(p, ...)                                                        \
    __atomic_compare_exchange_n(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __atomic_fetch_add(p, ...) __atomic_fetch_add(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __atomic_fetch_sub(p, ...) __atomic_fetch_sub(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __atomic_fetch_and(p, ...) __atomic_fetch_and(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __atomic_fetch_or(p, ...) __atomic_fetch_or(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __atomic_fetch_xor(p, ...) __atomic_fetch_xor(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __atomic_fetch_nand(p, ...) __atomic_fetch_nand(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __atomic_add_fetch(p, ...) __atomic_add_fetch(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __atomic_sub_fetch(p, ...) __atomic_sub_fetch(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __atomic_and_fetch(p, ...) __atomic_and_fetch(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __atomic_or_fetch(p, ...) __atomic_or_fetch(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __atomic_xor_fetch(p, ...) __atomic_xor_fetch(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __atomic_nand_fetch(p, ...) __atomic_nand_fetch(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)

#define __sync_fetch_and_add(p, ...) __sync_fetch_and_add(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __sync_fetch_and_sub(p, ...) __sync_fetch_and_sub(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __sync_fetch_and_and(p, ...) __sync_fetch_and_and(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __sync_fetch_and_or(p, ...) __sync_fetch_and_or(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __sync_fetch_and_xor(p, ...) __sync_fetch_and_xor(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __sync_fetch_and_nand(p, ...) __sync_fetch_and_nand(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __sync_add_and_fetch(p, ...) __sync_add_and_fetch(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __sync_sub_and_fetch(p, ...) __sync_sub_and_fetch(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __sync_and_and_fetch(p, ...) __sync_and_and_fetch(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __sync_or_and_fetch(p, ...) __sync_or_and_fetch(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __sync_xor_and_fetch(p, ...) __sync_xor_and_fetch(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __sync_nand_and_fetch(p, ...) __sync_nand_and_fetch(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __sync_bool_compare_and_swap(p, ...)                                                       \
    __sync_bool_compare_and_swap(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __sync_val_compare_and_swap(p, ...)                                                        \
    __sync_val_compare_and_swap(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __sync_lock_test_and_set(p, ...) __sync_lock_test_and_set(LINFUZZ_AS_PLAIN(p), __VA_ARGS__)
#define __sync_lock_release(p) __sync_lock_release(LINFUZZ_AS_PLAIN(p))

#endif

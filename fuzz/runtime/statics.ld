/* The target's variables, together and at one address in every build, so that the runtime can
 * restore them and code that hashes an address behaves the same everywhere. */
SECTIONS {
    .linfuzz_tls 0x10000000 : {
        linfuzz_tls_start = .;
        KEEP(*(.data.linfuzz_tls))
        linfuzz_tls_end = .;
    }
    .linfuzz_data ALIGN(4096) : {
        linfuzz_statics_start = .;
        KEEP(*(.data.linfuzz))
    }
    .linfuzz_bss : {
        KEEP(*(.bss.linfuzz))
        linfuzz_statics_end = .;
        . = ALIGN(4096);
    }
} INSERT AFTER .bss;

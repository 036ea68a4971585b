/* Both emulated boards have code at 0 and RAM at 0x20000000. */
ENTRY(reset)

SECTIONS
{
    .vectors 0 : { KEEP(*(.vectors)) }

    /* What counts against the flash budget: Fortalice, with all that the image takes from libgcc and newlib. */
    .library : { *.a:*(.text .text.* .rodata .rodata.*) }
    .text : { *(.text .text.* .rodata .rodata.*) }

    /* The stack comes first, so that running over it faults. */
    .stack 0x20000000 (NOLOAD) : { stack_bottom = .; . += 12K; stack_top = .; }
    .data : AT(LOADADDR(.text) + SIZEOF(.text)) { data_start = .; *(.data .data.*) data_end = .; }
    data_source = LOADADDR(.data);
    .bss (NOLOAD) : { bss_start = .; *(.bss .bss.* COMMON) bss_end = .; }
    /* Where newlib starts its heap, in the one program that has one. */
    end = ALIGN(8);

    /* Nothing unwinds. */
    /DISCARD/ : { *(.ARM.exidx .ARM.exidx.* .ARM.extab .ARM.extab.*) }
}

// Starts a program on QEMU's mps2-an386 (Cortex-M4) or microbit (Cortex-M0), and talks through semihosting.

#include "board.h"

int main(void);
void reset(void);

// From cortex_m.ld.
extern uint32_t stack_bottom[], stack_top[];
extern char data_source[], data_start[], data_end[], bss_start[], bss_end[];

#define PAINT 0xc5c5c5c5u
// The MPS2's first timer: control, value, reload. It counts down at 25 MHz.
#define TIMER ((volatile uint32_t *)0x40000000)
#define HAS_TIMER (__ARM_ARCH >= 7)

enum { WRITE_STRING = 0x04, EXIT = 0x18, SUCCESS = 0x20026, FAILURE = 0x20023 };

static void semihost(uint32_t operation, uintptr_t argument) {
    register uint32_t r0 __asm__("r0") = operation;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
}

void board_print(const char *text) {
    semihost(WRITE_STRING, (uintptr_t)text);
}

void fail(const char *place, const char *cause) {
    board_print(place);
    board_print(": ");
    board_print(cause);
    board_print("\n");
    for (;;) semihost(EXIT, FAILURE);
}

// With `-icount shift=0` an instruction takes one nanosecond, so a tick is 40 of them.
uint32_t board_instructions(void) {
    return HAS_TIMER ? ~TIMER[1] * 40 : 0;
}

uint32_t board_stack_bytes(void) {
    const uint32_t *word = stack_bottom;
    while (*word == PAINT) word++;
    return (uint32_t)(stack_top - word) * 4;
}

#if HAS_TIMER
static void start_timer(void) {
    TIMER[1] = TIMER[2] = UINT32_MAX;
    TIMER[0] = 1;
    uint32_t turns = 10000, before = board_instructions();
    __asm__ volatile("1: subs %0, #1\n bne 1b" : "+r"(turns) : : "cc", "memory");
    uint32_t counted = board_instructions() - before;
    CHECK(counted > 19900 && counted < 20100);
}
#endif

void reset(void) {
#ifdef __ARM_FP
    *(volatile uint32_t *)0xe000ed88 |= 0xfu << 20;
    __asm__ volatile("dsb\n isb");
#endif
    uint32_t *in_use;
    __asm__ volatile("mov %0, sp" : "=r"(in_use));
    for (volatile uint32_t *word = stack_bottom; word < in_use; word++) *word = PAINT;
    // Volatile keeps these from becoming calls to the C library, which would count as Fortalice's flash.
    for (volatile char *byte = data_start; byte < data_end; byte++) *byte = data_source[byte - data_start];
    for (volatile char *byte = bss_start; byte < bss_end; byte++) *byte = 0;
#if HAS_TIMER
    start_timer();
#endif
    semihost(EXIT, main() == 0 ? SUCCESS : FAILURE);
}

static void fault(void) {
    fail("the processor", "hard fault");
}

__attribute__((section(".vectors"), used)) static const struct {
    uint32_t *stack;
    void (*reset)(void), (*nmi)(void), (*hard_fault)(void);
} vectors = {stack_top, reset, fault, fault};

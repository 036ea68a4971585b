// Assertions for the C tests. They need no C library, so the same programs run on a board.

#ifndef CHECK_H
#define CHECK_H

#include <fortalice.h>

// Ends the program with a failure. host.c and each board define it.
__attribute__((noreturn)) void fail(const char *place, const char *cause);

#define QUOTE_(text) #text
#define QUOTE(text) QUOTE_(text)
#define PLACE __FILE__ ":" QUOTE(__LINE__)
#define COUNT(array) (sizeof(array) / sizeof *(array))

#define CHECK(condition) ((condition) ? (void)0 : fail(PLACE, #condition))
#define GIVES(status, call) expect_status(PLACE, FORTALICE_STATUS_##status, call)
#define OK(call) GIVES(OK, call)

static inline void expect_status(const char *place, fortalice_status expected, fortalice_status found) {
#ifdef WITHOUT_STATUS_TEXTS
    if (found != expected) fail(place, "another status");
#else
    if (found != expected) fail(place, fortalice_status_text(found));
#endif
}

#endif

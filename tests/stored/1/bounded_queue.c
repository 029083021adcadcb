/* A queue that neither overflows nor runs below empty. */
// Safety: SAFE
#include <assert.h>
#define CAPACITY 8

typedef enum { PUSH, POP } request;
int length = 0;

void serve(request what) {
    switch (what) {
    case PUSH:
        if (length < CAPACITY)
            length++;
        break;
    case POP:
        if (length > 0)
            length--;
    }
}

int main(void) {
    while (__VERIFIER_nondet_bool()) {
        serve(__VERIFIER_nondet_bool() ? PUSH : POP);
        assert(0 <= length && length <= CAPACITY);
    }
    return 0;
}

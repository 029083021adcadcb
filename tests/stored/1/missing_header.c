/* The header does not exist. Version 1 skips every `#include`. */
// Verdict: YES
#include "missing.h"

int main(void) {
    int n = unknown();
    do
        n -= 3;
    while (n > 0);
    return 0;
}

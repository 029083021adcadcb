/* Euclid's algorithm with remainders, called in a loop. Proofs about C name its lines. */
// Verdict: YES
#include <stdlib.h>
#define ROUNDS 100

extern int __VERIFIER_nondet_int(void);

int gcd(int a, int b) {
    while (b > 0) {
        int rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

int main(void) {
    int common = __VERIFIER_nondet_int();
    for (int round = 0; round < ROUNDS && common > 1; round++)
        common = gcd(common, __VERIFIER_nondet_int());
    return 0;
}

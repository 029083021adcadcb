/* Version 1 takes `short` for a mathematical integer, and its proof rests on that.
   On a machine, the loop never ends for n = 40000. */
// Verdict: YES
extern int __VERIFIER_nondet_int(void);

int main(void) {
    int n = __VERIFIER_nondet_int();
    long total = 0;
    for (short i = 0; i < n; i++)
        total += 2;
    return 0;
}

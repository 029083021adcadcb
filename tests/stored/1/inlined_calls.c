/* Calls inside calls, one of them used twice. */
// Verdict: YES
extern int __VERIFIER_nondet_int(void);

int magnitude(int x) { return x < 0 ? -x : x; }

int steps(int from) {
    int count = 0;
    for (int left = magnitude(from); left > 0; left--)
        count++;
    return count;
}

int main(void) {
    int a = __VERIFIER_nondet_int(), b = __VERIFIER_nondet_int();
    return steps(a) + steps(b);
}

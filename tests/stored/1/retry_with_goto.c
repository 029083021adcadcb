/* A loop made by `goto`, and a `bool` that no header declares. */
// Verdict: YES
#define ATTEMPTS 5
#define LAST (ATTEMPTS - 1)

int main(void) {
    int attempt = 0;
    bool done = false;
again:
    done = __VERIFIER_nondet_bool();
    if (done == true || attempt >= LAST)
        goto out;
    attempt++;
    goto again;
out:
    return attempt;
}

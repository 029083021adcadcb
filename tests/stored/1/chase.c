/* The certificate is that of the search for a precondition. A C program sets each variable
   before it reads it, so the condition is `true`. */
// Verdict: CONDITIONAL
int main(void) {
    int gap = __VERIFIER_nondet_int(), speed = __VERIFIER_nondet_int();
    int push = __VERIFIER_nondet_int();
    while (gap > 0) {
        gap -= speed;
        speed += push;
        push++;
    }
    return 0;
}

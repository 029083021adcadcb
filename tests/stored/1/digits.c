/* Division truncates, so a negative number reaches 0 too. */
// Verdict: YES
int main(void) {
    int n = __VERIFIER_nondet_int(), sum = 0;
    while (n != 0) {
        sum += n % 10;
        n /= 10;
    }
    return sum;
}

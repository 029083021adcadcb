/* The certificate is that of `synth invariants`. */
// Verdict: INVARIANTS
#define ROUNDS 50

int main(void) {
    int up = 0, down = ROUNDS;
    while (up < ROUNDS) {
        up++;
        down--;
    }
    return down;
}

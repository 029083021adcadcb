/* The loop runs once too often, which shows after a million rounds. Try `synth verify`. */
// Verdict: YES
// Safety: UNSAFE
int main(void) {
    int filled = 0;
    for (int i = 0; i <= 1000000; i++)
        filled += 2;
    assert(filled <= 2000000);
}

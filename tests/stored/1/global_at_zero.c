/* The stride has no initializer, so it is 0. */
// Verdict: NO
int stride;
int limit = 10;

int main(void) {
    for (int at = 0; at < limit; at += stride) {
    }
    return 0;
}

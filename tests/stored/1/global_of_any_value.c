/* Version 1 proves this for any value of `pending`. The loop needs the initializer of `batch`. */
// Verdict: YES
int pending;
static int batch = 4;

void drain(void) { pending -= batch; }

int main(void) {
    while (pending > 0)
        drain();
    return 0;
}

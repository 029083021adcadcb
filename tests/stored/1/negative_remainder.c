/* The remainder of a negative number is not positive. */
// Safety: UNSAFE
extern void reach_error(void);

int slot(int key) { return key % 4; }

int main(void) {
    int key = __VERIFIER_nondet_int();
    __VERIFIER_assume(key > -100 && key < 100);
    if (slot(key) < 0)
        reach_error();
    return 0;
}

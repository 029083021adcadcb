// The inputs are hidden in quotients, and one result is never used.
// Safety: UNSAFE
int __VERIFIER_nondet_int(void);
void __VERIFIER_assume(int), __VERIFIER_assert(int);
int main(void) {
  __VERIFIER_nondet_int();
  int a = __VERIFIER_nondet_int(), b = __VERIFIER_nondet_int();
  __VERIFIER_assume(a < -100 && b > a + 500);
  __VERIFIER_assert(a % 7 != -3 || b / 5 != 99);
}

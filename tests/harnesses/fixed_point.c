// The step is 0: any other that keeps the loop going overflows.
// Verdict: NO
int __VERIFIER_nondet_int(void);
int main(void) {
  int x = __VERIFIER_nondet_int(), step = __VERIFIER_nondet_int();
  while (x > 1000) x += step;
}

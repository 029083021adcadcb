/* synth scan one_loop.c include/one_loop_callee.c --loop one_loop.c:5 --certificate one_loop.c.json */
int stride(void);

void drain(int *left) {
  while (*left > 0) *left -= stride();
}
// Verdict: YES

// The numbers come from standard input.
// Verdict: NO
#include <stdio.h>

int main(void) {
  unsigned n;
  short step;
  if (scanf("%u %hd", &n, &step) != 2 || step != 2) return 1;
  fprintf(stderr, "%u\n", n);
  while (n == 7) n = n - 2 + step;
}

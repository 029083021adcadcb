// The loop forgets that the input may end.
// Verdict: NO
#include <stdio.h>
#include <stdlib.h>
int main(void) {
  if (rand() % 7 != 3) return 1;
  for (int c = getchar(); c != '\n'; c = getchar())
    if (c != EOF) return 0;
}

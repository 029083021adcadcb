// The counter wraps before it gets to a count above 65535.
// Verdict: NO
#include <stdio.h>

void rule(size_t count) {
  for (unsigned short i = 0; i < count; i++) putchar('-');
}

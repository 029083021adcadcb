// The counter wraps before it gets to a count above 65535.
// Verdict: NO
#include <stddef.h>

void delay(size_t count) {
  for (unsigned short i = 0; i < count; i++) {}
}

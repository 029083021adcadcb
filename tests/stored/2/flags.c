// Proved with -I include -D FLOOR=3 --data-model ILP32 --function lower.
// Verdict: YES
#include <stride.h>
void lower(long level) {
  while (level > FLOOR) level -= STRIDE;
}
int main(void) {
  for (;;);
}

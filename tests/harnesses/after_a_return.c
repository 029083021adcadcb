// The loop is reached only after a recursion has read its inputs and returned, and it calls again.
// Verdict: NO
int next(void);
int total;
int sum(int count) {
  if (count <= 0) return 0;
  int own = next();
  if (own < 1 || own > 9) return -100;
  total += own;
  return sum(count - 1) + 2 * own;
}
int main(void) {
  int count = next();
  if (count == 3 && sum(count) == 50 && total == 25)
    while (count == 3 && sum(1) == 14) total = 0;
}

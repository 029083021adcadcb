// Verdict: NO
int step(void);
int main(void) {
  int stride = step();
  for (int x = 1; x > 0; x += stride);
}

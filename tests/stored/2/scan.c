// The file that the rows in scan.jsonl are about.

void ends(int n) {
  for (int i = 0; i <= n; i++);
}

void endless(int n, int step) {
  while (n > 0) n -= step;
}

void accepted(void) {
  for (;;); // synth: accept it idles
}

void halve(double x) {
  while (x > 1.0) x /= 2;
}

int recursive(int n) {
  return n > 0 ? recursive(n - 1) : 0;
}

int getchar(void);

void conditional(void) {
  while (getchar() >= 0);
}

void waits(void) {
  for (;;) getchar();
}

// The file that the rows in scan.jsonl are about.

void ends(int n) {
  for (int i = 0; i <= n; i++);
}

void conditional(int n, int step) {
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

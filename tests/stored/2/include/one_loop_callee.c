int stride(void) { return 2; }

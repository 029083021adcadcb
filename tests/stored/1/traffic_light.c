/* A `switch` over an `enum`, with a case that falls through. The light never goes off. */
// Verdict: NO
enum light { RED, GREEN = 4, AMBER, OFF };

int main(void) {
    enum light light = RED;
    int changes = 0;
    while (light != OFF) {
        switch (light) {
        case RED:
            light = GREEN;
            break;
        case GREEN:
            changes++;
        case AMBER:
            light = RED;
            break;
        default:
            light = OFF;
        }
    }
    return changes;
}

/* small_host LIBRARY IDENTIFIER TOKEN HOURS INPUT REFERENCE...: run an FMU for some hours, and print those variables.
 * It first sees that the input refuses impossible values, and says why. */
#include <math.h>

#include "any_version.h"

int main(int count, char **arguments) {
    CHECK(count > 6);
    load(arguments[1], arguments[2]);
    void *c = instantiate("small", arguments[3]);
    CHECK(c && initialise(c) == 0);
    CHECK(set(c, 0, 1) == 3 && strstr(last_message, "value reference 0"));
    const unsigned input = atoi(arguments[5]);
    CHECK(set(c, input, INFINITY) == 3 && strstr(last_message, "is not a finite number."));
    CHECK(set(c, input, -1.5e300) == 3 && strstr(last_message, "is -1.5e+300, outside the possible"));
    for (int hour = 0; hour < atoi(arguments[4]); hour++) CHECK(step(c, hour * 3600.0, 3600) == 0);
    for (int i = 6; i < count; i++) {
        double value;
        CHECK(get(c, &(unsigned){atoi(arguments[i])}, &value) == 0);
        printf("%.17g\n", value);
    }
    release(c);
    return 0;
}

/* careless_host LIBRARY IDENTIFIER TOKEN VARIABLES STATES: use an FMU well, then badly, then at random.
 *
 * It is built with the sanitizers. Whatever it does, each call must return, and one that fails must have logged why.
 */
#include <math.h>

#include "any_version.h"

enum { FINE = 0, ENDED = 2, REFUSED = 3 };
static const char *token;
static unsigned variables, states;

#define REFUSES(call, reason)                                 \
    do {                                                      \
        last_message[0] = '\0';                               \
        CHECK((call) == REFUSED && strstr(last_message, reason)); \
    } while (0)

#define EXPLAINS_ITSELF(call)                          \
    do {                                               \
        const int before = messages, status = (call);  \
        CHECK(status == FINE || messages > before);    \
    } while (0)

static unsigned random_below(unsigned limit) {
    static unsigned long long state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (unsigned)(state >> 33) % limit;
}

static double random_value(double usual) {
    static const double ODD[] = {0, -1, 1, 1e-300, 1e30, 1e308, -1e308, NAN, INFINITY};
    return random_below(3) ? usual * (0.9 + 0.002 * random_below(100)) : ODD[random_below(sizeof ODD / sizeof *ODD)];
}

static void read_everything(void *c) {
    double value;
    for (unsigned which = 1; which <= variables; which++) CHECK(get(c, &which, &value) == FINE && isfinite(value));
}

static void run_for_ten_days(void) {
    void *c = instantiate("careful", token);
    CHECK(c && initialise(c) == FINE);
    for (int day = 0, status = FINE; day < 10 && status == FINE; day++) {
        status = step(c, day * 86400.0, 86400);
        CHECK(status == FINE || (status == ENDED && strstr(last_message, "ended the run")));
        read_everything(c);
    }
    release(c);
}

static void make_plain_mistakes(void) {
    double value;
    const unsigned first = 1, beyond = variables + 1;
    CHECK(!instantiate(NULL, token) && !instantiate("", token) && !instantiate("x", NULL));
    CHECK(!instantiate("x", "{0}") && strstr(last_message, "GUID"));
    CHECK(initialise(NULL) == REFUSED && step(NULL, 0, 1) == REFUSED && reset(NULL) == REFUSED);
    CHECK(get(NULL, &first, &value) == REFUSED && set(NULL, 2, 1) == REFUSED);
    release(NULL);

    void *c = instantiate("%s%n", token);
    REFUSES(step(c, 0, 1), "before initialisation");
    REFUSES(set(c, 2, NAN), "not a finite number");
    REFUSES(set(c, 2, -1e300), "outside the possible");
    REFUSES(get(c, NULL, &value), "null pointer");
    REFUSES(get(c, &first, NULL), "null pointer");
    REFUSES(get(c, &beyond, &value), "No variable");
    CHECK(initialise(c) == FINE);
    REFUSES(initialise(c), "not allowed");
    REFUSES(step(c, 0, NAN), "impossible");
    REFUSES(step(c, 1e6, 1), "but the FMU is at");
    CHECK(step(c, 0, 60) == FINE);
    release(c);
}

static void co_simulate_at_random(void) {
    void *c = instantiate("random", token);
    for (int round = 0; round < 1500; round++) {
        const unsigned which = random_below(variables + 2), clock = 1, action = random_below(20);
        double value = 1, time;
        CHECK(get(c, &clock, &time) == FINE);
        EXPLAINS_ITSELF(get(c, &which, &value));
        if (action == 0) CHECK(reset(c) == FINE);
        else if (action < 3) EXPLAINS_ITSELF(initialise(c));
        else if (action < 6) EXPLAINS_ITSELF(step(c, time, fmin(random_value(600), 3600)));
        else EXPLAINS_ITSELF(set(c, which, random_value(value)));
    }
    release(c);
}

#if VERSION > 1
#define EITHER(Result, second, third, ...) ((Result (*)(__VA_ARGS__))find(VERSION == 2 ? #second : #third))
#define SAVE EITHER(int, fmi2GetFMUstate, fmi3GetFMUState, void *, void **)
#define RESTORE EITHER(int, fmi2SetFMUstate, fmi3SetFMUState, void *, void *)
#define FORGET EITHER(int, fmi2FreeFMUstate, fmi3FreeFMUState, void *, void **)
#define MEASURE EITHER(int, fmi2SerializedFMUstateSize, fmi3SerializedFMUStateSize, void *, void *, size_t *)
#define WRITE EITHER(int, fmi2SerializeFMUstate, fmi3SerializeFMUState, void *, void *, char *, size_t)
#define READ EITHER(int, fmi2DeSerializeFMUstate, fmi3DeserializeFMUState, void *, char *, size_t, void **)
#define SET_STATES EITHER(int, fmi2SetContinuousStates, fmi3SetContinuousStates, void *, double *, size_t)
#define GET_STATES EITHER(int, fmi2GetContinuousStates, fmi3GetContinuousStates, void *, double *, size_t)
#define GET_RATES EITHER(int, fmi2GetDerivatives, fmi3GetContinuousStateDerivatives, void *, double *, size_t)
#define GET_NOMINALS \
    EITHER(int, fmi2GetNominalsOfContinuousStates, fmi3GetNominalsOfContinuousStates, void *, double *, size_t)

static void mistreat_saved_states(void) {
    void *c = instantiate("saving", token), *other = instantiate("other", token), *state = NULL, *read = NULL;
    size_t size;
    CHECK(initialise(c) == FINE && SAVE(c, &state) == FINE && SAVE(c, &state) == FINE);
    CHECK(MEASURE(c, state, &size) == FINE);
    char *bytes = malloc(size);
    REFUSES(WRITE(c, state, bytes, size - 1), "too small");
    CHECK(WRITE(c, state, bytes, size) == FINE);
    for (size_t length = 1; length < size; length += 1 + length / 8) {
        char *part = memcpy(malloc(length), bytes, length); /* a block of its own, so that reading past it shows */
        REFUSES(READ(other, part, length, &read), "damaged");
        free(part);
    }
    CHECK(READ(other, bytes, size, &read) == FINE && RESTORE(other, read) == FINE && step(other, 0, 60) == FINE);
    free(bytes);

    void *stale = state;
    REFUSES(RESTORE(other, state), "not a saved state");
    CHECK(FORGET(c, &state) == FINE && !state && FORGET(c, &state) == FINE);
    REFUSES(RESTORE(c, stale), "not a saved state");
    REFUSES(FORGET(c, &stale), "not a saved state");
    REFUSES(RESTORE(c, NULL), "not a saved state");
    REFUSES(SAVE(c, NULL), "no place");
    release(c);
    release(other); /* with a state that was never freed */
}

static void show_messages_as_they_are(void) {
    void *c = instantiate("logging", token);
    const char *category = "100%s%n";
#if VERSION == 2
    REFUSES(CALL(int, fmi2SetDebugLogging, void *, int, size_t, const char **)(c, 1, 1, &category), category);
#else
    REFUSES(CALL(int, fmi3SetDebugLogging, void *, _Bool, size_t, const char **)(c, 1, 1, &category), category);
#endif
    release(c);
}

static int differentiate(void *c, unsigned unknown, unsigned known) {
    double seed = 1, slope = 0;
#if VERSION == 2
    const int status = CALL(int, fmi2GetDirectionalDerivative, void *, unsigned *, size_t, unsigned *, size_t, double *,
                            double *)(c, &unknown, 1, &known, 1, &seed, &slope);
#else
    const int status = CALL(int, fmi3GetDirectionalDerivative, void *, unsigned *, size_t, unsigned *, size_t, double *,
                            size_t, double *, size_t)(c, &unknown, 1, &known, 1, &seed, 1, &slope, 1);
#endif
    CHECK(status != FINE || isfinite(slope));
    return status;
}

static void exchange_at_random(void) {
#if VERSION == 2
    const HostCallbacks callbacks = {.logger = (Function)hear};
    void *c = CALL(void *, fmi2Instantiate, const char *, int, const char *, const char *, const HostCallbacks *, int,
                   int)("model", 0, token, "", &callbacks, 0, LOGGING_ON);
#else
    void *c = CALL(void *, fmi3InstantiateModelExchange, const char *, const char *, const char *, _Bool, _Bool, void *,
                   Function)("model", token, "", 0, LOGGING_ON, NULL, (Function)hear);
#endif
    const size_t size = states * sizeof(double);
    double *first = malloc(size), *tried = malloc(size);
    CHECK(initialise(c) == FINE && GET_STATES(c, first, states) == FINE && GET_NOMINALS(c, tried, states) == FINE);
    for (unsigned i = 0; i < states; i++) CHECK(tried[i] > 0);
    CHECK(EITHER(int, fmi2EnterContinuousTimeMode, fmi3EnterContinuousTimeMode, void *)(c) == FINE);
    REFUSES(GET_RATES(c, first, states + 1), "values, not");
    REFUSES(step(c, 0, 1), "not allowed");
    for (int round = 0; round < 150 && states > 0; round++) {
        const unsigned moved = random_below(states);
        memcpy(tried, first, size);
        tried[moved] = random_value(first[moved]);
        EXPLAINS_ITSELF(SET_STATES(c, tried, states));
        EXPLAINS_ITSELF(GET_RATES(c, tried, states));
        EXPLAINS_ITSELF(differentiate(c, random_below(variables + 2), random_below(variables / 2)));
    }
    CHECK(SET_STATES(c, first, states) == FINE);
    read_everything(c);
    free(first);
    free(tried);
    release(c);
}
#endif

int main(int count, char **arguments) {
    CHECK(count == 6);
    load(arguments[1], arguments[2]);
    token = arguments[3];
    variables = (unsigned)atoi(arguments[4]);
    states = (unsigned)atoi(arguments[5]);
    run_for_ten_days();
    make_plain_mistakes();
    co_simulate_at_random();
#if VERSION > 1
    mistreat_saved_states();
    show_messages_as_they_are();
    exchange_at_random();
#endif
    puts("finished");
    return 0;
}

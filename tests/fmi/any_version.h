/* The Co-Simulation calls of FMI 1, 2 or 3 under one set of names, for the C hosts of these tests.
 *
 * Define VERSION. The FMU's library is loaded while the host runs, and none of the standard's headers is used, so a
 * wrong signature or a missing export shows here as it would in any other host.
 */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#include <windows.h>
#define dlopen(path, mode) LoadLibraryA(path)
#define dlsym GetProcAddress
#else
#include <dlfcn.h>
#endif

#define CHECK(condition)                                                                                 \
    do {                                                                                                 \
        if (!(condition)) {                                                                              \
            fprintf(stderr, "%s:%d: %s; last logged: %s\n", __FILE__, __LINE__, #condition, last_message); \
            exit(1);                                                                                     \
        }                                                                                                \
    } while (0)

static char last_message[2048];
static int messages;

#if VERSION < 3
static void hear(void *source, const char *name, int status, const char *category, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(last_message, sizeof last_message, format, arguments);
    va_end(arguments);
    messages++;
}
#else
static void hear(void *source, int status, const char *category, const char *text) {
    snprintf(last_message, sizeof last_message, "%s", text);
    messages++;
}
#endif

enum { LOGGING_ON = 1 }; /* without it, only errors reach `hear` */

typedef void (*Function)(void);
#define CALL(Result, name, ...) ((Result (*)(__VA_ARGS__))find(#name))

static void *library;
static const char *identifier;

static void load(const char *path, const char *model_identifier) {
    CHECK(library = dlopen(path, RTLD_NOW));
    identifier = model_identifier;
}

/* In FMI 1, names start with the model's identifier. */
static Function find(const char *name) {
    char full[256];
    snprintf(full, sizeof full, "%s_%s", identifier, name);
    const Function function = (Function)dlsym(library, VERSION == 1 ? full : name);
    CHECK(function);
    return function;
}

typedef struct {
    Function logger, allocate, release, step_finished;
#if VERSION == 2
    void *environment;
#endif
} HostCallbacks;

static inline void *instantiate(const char *name, const char *token) {
#if VERSION == 1
    const HostCallbacks callbacks = {.logger = (Function)hear};
    return CALL(void *, fmiInstantiateSlave, const char *, const char *, const char *, const char *, double, char, char,
                HostCallbacks, char)(name, token, "", "", 0, 0, 0, callbacks, LOGGING_ON);
#elif VERSION == 2
    static const HostCallbacks callbacks = {.logger = (Function)hear};
    return CALL(void *, fmi2Instantiate, const char *, int, const char *, const char *, const HostCallbacks *, int,
                int)(name, 1, token, "", &callbacks, 0, LOGGING_ON);
#else
    return CALL(void *, fmi3InstantiateCoSimulation, const char *, const char *, const char *, _Bool, _Bool, _Bool,
                _Bool, const unsigned *, size_t, void *, Function,
                Function)(name, token, "", 0, LOGGING_ON, 0, 0, NULL, 0, NULL, (Function)hear, NULL);
#endif
}

static inline int initialise(void *c) {
#if VERSION == 1
    return CALL(int, fmiInitializeSlave, void *, double, char, double)(c, 0, 0, 0);
#elif VERSION == 2
    int status = CALL(int, fmi2SetupExperiment, void *, int, double, double, int, double)(c, 0, 0, 0, 0, 0);
    if (!status) status = CALL(int, fmi2EnterInitializationMode, void *)(c);
    return status ? status : CALL(int, fmi2ExitInitializationMode, void *)(c);
#else
    int status = CALL(int, fmi3EnterInitializationMode, void *, _Bool, double, double, _Bool, double)(c, 0, 0, 0, 0, 0);
    return status ? status : CALL(int, fmi3ExitInitializationMode, void *)(c);
#endif
}

/* 2, which is Discard, if the FMU ended the run. */
static inline int step(void *c, double time, double size) {
#if VERSION == 1
    return CALL(int, fmiDoStep, void *, double, double, char)(c, time, size, 1);
#elif VERSION == 2
    return CALL(int, fmi2DoStep, void *, double, double, int)(c, time, size, 1);
#else
    _Bool event, ended, early;
    double reached;
    const int status = CALL(int, fmi3DoStep, void *, double, double, _Bool, _Bool *, _Bool *, _Bool *,
                            double *)(c, time, size, 1, &event, &ended, &early, &reached);
    return ended ? 2 : status;
#endif
}

#if VERSION == 1
#define PICK(first, second, third) first
#elif VERSION == 2
#define PICK(first, second, third) second
#else
#define PICK(first, second, third) third
#endif

static inline int get(void *c, const unsigned *which, double *value) {
    return PICK(CALL(int, fmiGetReal, void *, const unsigned *, size_t, double *)(c, which, 1, value),
                CALL(int, fmi2GetReal, void *, const unsigned *, size_t, double *)(c, which, 1, value),
                CALL(int, fmi3GetFloat64, void *, const unsigned *, size_t, double *, size_t)(c, which, 1, value, 1));
}

static inline int set(void *c, unsigned which, double value) {
    return PICK(CALL(int, fmiSetReal, void *, unsigned *, size_t, double *)(c, &which, 1, &value),
                CALL(int, fmi2SetReal, void *, unsigned *, size_t, double *)(c, &which, 1, &value),
                CALL(int, fmi3SetFloat64, void *, unsigned *, size_t, double *, size_t)(c, &which, 1, &value, 1));
}

static inline int reset(void *c) {
    return PICK(CALL(int, fmiResetSlave, void *), CALL(int, fmi2Reset, void *), CALL(int, fmi3Reset, void *))(c);
}

static inline void release(void *c) {
    PICK(CALL(void, fmiFreeSlaveInstance, void *), CALL(void, fmi2FreeInstance, void *),
         CALL(void, fmi3FreeInstance, void *))(c);
}

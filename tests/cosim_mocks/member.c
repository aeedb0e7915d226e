/* A Co-Simulation FMU for FMI 1, 2 or 3 (-DVERSION) that misbehaves to order and writes down how it is called.
 *
 * Its GUID is the order: "CALL STATUS FROM END NAN QUIRK JOURNAL". CALL returns STATUS once the time has reached FROM.
 * The FMU ends the run at END, and y is NaN from the time NAN. A call that the standard forbids is noted as ILLEGAL.
 *
 * QUIRK is "silent" to log nothing, "late" for a y of 0 until it is initialised, "asserts" to log an error at END,
 * or "early" to take u_at_start as it enters initialisation.
 */
#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "version.h"

enum { OK, WARNING, DISCARD, ERROR, FATAL };
enum { U, Y, GAIN, BIAS, U_AT_START, SQUARED_TIME, REALS };
typedef struct {
    double time, reals[REALS];
    int64_t wholes[4]; /* Integers and Booleans, which keep what they are set to */
    int has_ended;
} State;
typedef struct {
    State now;
    char call[32], quirk[32], journal[1024];
    int status, worst, logging, is_initialised, is_terminated, is_freed;
    double from, end, nan, stop;
    void (*logger)(void);
    void *environment;
} Mock;

static void note(Mock *m, const char *format, ...) {
    FILE *file = fopen(m->journal, "a");
    va_list arguments;
    va_start(arguments, format);
    vfprintf(file, format, arguments);
    va_end(arguments);
    fputc('\n', file);
    fclose(file);
}

static void say(Mock *m, int status, const char *text) {
    if (!m->logging || !strcmp(m->quirk, "silent")) return;
#if VERSION == 3
    ((void (*)(void *, int, const char *, const char *))m->logger)(m->environment, status, "log", text);
#else
    typedef void Logger(void *, const char *, int, const char *, const char *, ...);
    ((Logger *)m->logger)(m->environment, "mock", status, "log", "%s", text);
#endif
}

static int answer(Mock *m, const char *call) {
    if (m->is_freed || m->is_terminated || m->worst >= ERROR) note(m, "ILLEGAL %s", call);
    say(m, OK, call);
    if (strcmp(call, m->call) || m->now.time < m->from) return OK;
    say(m, m->status, "The pump is dry.");
    return m->worst = m->status;
}

#define ANSWER(call)                       \
    const int status = answer(m, call);    \
    if (status > WARNING) return status

static Mock *create(const char *order, void (*logger)(void), void *environment, int logging) {
    Mock *m = calloc(1, sizeof *m);
    sscanf(order, "%31s %d %lf %lf %lf %31s %1023[^\n]", m->call, &m->status, &m->from, &m->end, &m->nan, m->quirk,
           m->journal);
    m->logger = logger, m->environment = environment, m->logging = logging;
    m->now.reals[GAIN] = m->now.wholes[1] = 1;
    m->stop = INFINITY;
    if (answer(m, "instantiate") > WARNING) return NULL;
    note(m, "instantiate");
    return m;
}

/* The memory is kept, so that a later call is noted and does not crash the tests. */
static void release(Mock *m) {
    note(m, m->is_freed || m->worst >= FATAL ? "ILLEGAL free" : "free");
    say(m, OK, "free");
    m->is_freed = 1;
}

static int set_up(Mock *m, int has_tolerance, double tolerance, double start, int has_stop, double stop) {
    m->now.time = start;
    m->stop = has_stop ? stop : INFINITY;
    note(m, "set_up tolerance=%g stop=%g", has_tolerance ? tolerance : NAN, m->stop);
    return answer(m, "set_up");
}

static int initialise(Mock *m) {
    ANSWER("initialise");
    if (strcmp(m->quirk, "early")) m->now.reals[U_AT_START] = m->now.reals[U];
    m->is_initialised = 1;
    return status;
}

static int terminate(Mock *m) {
    note(m, m->is_initialised ? "terminate" : "ILLEGAL terminate");
    const int status = answer(m, "terminate");
    m->is_terminated = 1;
    return status;
}

static int step(Mock *m, double time, double length, int flag) {
    note(m, "step %.17g %.17g %d", time, length, flag);
    if (fabs(time - m->now.time) > 1e-9 || time + length > m->stop || m->now.has_ended) note(m, "ILLEGAL step");
    ANSWER("step");
    m->now.has_ended = time + length >= m->end;
    m->now.time = fmin(time + length, m->end);
    if (m->now.has_ended && !strcmp(m->quirk, "asserts")) say(m, ERROR, "The pump is dry.");
    return m->now.has_ended && VERSION < 3 ? DISCARD : status;
}

static int get_reals(Mock *m, const unsigned *references, size_t count, double *values) {
    if (VERSION == 1 && !m->is_initialised) note(m, "ILLEGAL get");
    ANSWER("get");
    double *reals = m->now.reals;
    reals[Y] = m->now.time >= m->nan ? NAN : reals[GAIN] * reals[U] + reals[BIAS];
    if (!m->is_initialised && !strcmp(m->quirk, "late")) reals[Y] = 0;
    reals[SQUARED_TIME] = m->now.time * m->now.time;
    for (size_t i = 0; i < count; i++) values[i] = reals[references[i]];
    return status;
}

#define GETTER(name, Type)                                                           \
    int FMI(name)(Mock *m, const unsigned *references, size_t count, Type *values) { \
        for (size_t i = 0; i < count; i++) values[i] = m->now.wholes[references[i]]; \
        return answer(m, "get");                                                     \
    }
#define SETTER(name, Type, store)                                                          \
    int FMI(name)(Mock *m, const unsigned *references, size_t count, const Type *values) { \
        if (m->now.has_ended) note(m, "ILLEGAL set");                                      \
        for (size_t i = 0; i < count; i++) m->now.store[references[i]] = values[i];        \
        return answer(m, "set");                                                           \
    }
GETTER(GetBoolean, Boolean)
SETTER(SetBoolean, Boolean, wholes)

#if VERSION < 3
GETTER(GetInteger, int)
SETTER(SetInteger, int, wholes)
SETTER(SetReal, double, reals)
int FMI(GetReal)(Mock *m, const unsigned *r, size_t count, double *values) { return get_reals(m, r, count, values); }
int FMI(DoStep)(Mock *m, double time, double length, Boolean flag) { return step(m, time, length, flag); }
int FMI(GetRealStatus)(Mock *m, int kind, double *time) { return *time = m->now.time, answer(m, "last_time"); }
int FMI(GetBooleanStatus)(Mock *m, int kind, Boolean *ended) { return *ended = m->now.has_ended, answer(m, "has_ended"); }
#endif

#if VERSION > 1
static int save(Mock *m, State **state) {
    ANSWER("save");
    *state = memcpy(malloc(sizeof(State)), &m->now, sizeof(State));
    return status;
}
static int restore(Mock *m, State *state) { return m->now = *state, answer(m, "restore"); }
static int forget(Mock *m, State **state) { return free(*state), *state = NULL, answer(m, "forget"); }
int FMI(Terminate)(Mock *m) { return terminate(m); }
void FMI(FreeInstance)(Mock *m) { release(m); }
int FMI(ExitInitializationMode)(Mock *m) { return initialise(m); }
int FMI(SetDebugLogging)(Mock *m, Boolean on, size_t count, const char **categories) {
    for (size_t i = 0; i < count; i++) note(m, "log %s", categories[i]);
    return m->logging = on, OK;
}
#endif

#if VERSION == 1
typedef struct { void (*logger)(void), *allocate, *release, *finished; } Callbacks;
void *FMI(InstantiateSlave)(const char *name, const char *guid, const char *location, const char *mime, double timeout,
                            Boolean visible, Boolean interactive, Callbacks callbacks, Boolean logging) {
    return create(guid, callbacks.logger, NULL, logging);
}
int FMI(InitializeSlave)(Mock *m, double start, Boolean has_stop, double stop) {
    const int status = set_up(m, 0, 0, start, has_stop, stop);
    return status > WARNING ? status : initialise(m);
}
int FMI(TerminateSlave)(Mock *m) { return terminate(m); }
void FMI(FreeSlaveInstance)(Mock *m) { release(m); }

#elif VERSION == 2
typedef struct { void (*logger)(void), *allocate, *release, *finished, *environment; } Callbacks;
void *FMI(Instantiate)(const char *name, int type, const char *guid, const char *location, const Callbacks *callbacks,
                       Boolean visible, Boolean logging) {
    return create(guid, callbacks->logger, callbacks->environment, logging);
}
int FMI(SetupExperiment)(Mock *m, Boolean has_tolerance, double tolerance, double start, Boolean has_stop, double stop) {
    return set_up(m, has_tolerance, tolerance, start, has_stop, stop);
}
int FMI(EnterInitializationMode)(Mock *m) { return m->now.reals[U_AT_START] = m->now.reals[U], answer(m, "enter"); }
int FMI(GetFMUstate)(Mock *m, State **state) { return save(m, state); }
int FMI(SetFMUstate)(Mock *m, State *state) { return restore(m, state); }
int FMI(FreeFMUstate)(Mock *m, State **state) { return forget(m, state); }

#else
GETTER(GetInt32, int32_t)
SETTER(SetInt32, int32_t, wholes)
GETTER(GetInt64, int64_t)
SETTER(SetInt64, int64_t, wholes)
SETTER(SetFloat64, double, reals)
int FMI(GetFloat64)(Mock *m, const unsigned *r, size_t count, double *values) { return get_reals(m, r, count, values); }
void *FMI(InstantiateCoSimulation)(const char *name, const char *token, const char *resources, Boolean visible,
                                   Boolean logging, Boolean events, Boolean early, const unsigned *required,
                                   size_t count, void *environment, void (*logger)(void)) {
    return create(token, logger, environment, logging);
}
int FMI(EnterInitializationMode)(Mock *m, Boolean has_tolerance, double tolerance, double start, Boolean has_stop,
                                 double stop) {
    const int status = set_up(m, has_tolerance, tolerance, start, has_stop, stop);
    return status > WARNING ? status : answer(m, "enter");
}
int FMI(DoStep)(Mock *m, double time, double length, Boolean flag, Boolean *event, Boolean *ended, Boolean *early,
                double *reached) {
    const int status = step(m, time, length, flag);
    *event = *early = 0, *ended = m->now.has_ended, *reached = m->now.time;
    return status;
}
int FMI(GetFMUState)(Mock *m, State **state) { return save(m, state); }
int FMI(SetFMUState)(Mock *m, State *state) { return restore(m, state); }
int FMI(FreeFMUState)(Mock *m, State **state) { return forget(m, state); }
#endif

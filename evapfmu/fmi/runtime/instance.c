#include "instance.h"

#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifndef DEFAULTS_ARE_DEFINED
extern const Defaults DEFAULTS;
#endif

typedef enum { TO_HOST, TO_CONSOLE, NOWHERE } Route;

/* Times are the host's. */
typedef struct {
    double start, stop, counts_from_start;
} Clock;

struct Instance {
    Engine *engine;
    Logger logger;
    char *name;
    int co_simulation, may_return_early;
    Route routes[FAILED + 1]; /* of messages, by their status */
    Mode mode;
    Clock clock;
    int told_of_stop; /* whether the host has been warned that it ran past the end */
    struct Snapshot *snapshots;
};

#define TRY(call)                            \
    do {                                     \
        const Status status_ = (call);       \
        if (status_ != OK) return status_;   \
    } while (0)

#include "snapshots.c"

static const char *const CATEGORIES[] = {NULL, "logStatusWarning", "logStatusDiscard", "logStatusError"};

static Status tell(const Logger *logger, Status status, const char *text) {
    const Instance *self = logger->instance;
    const Route route = self ? self->routes[status] : TO_HOST;
    if (route == TO_HOST && logger->function) logger->send(logger, status, CATEGORIES[status], text);
    if (route == TO_CONSOLE) fprintf(stderr, "%s: %s\n", logger->name, text);
    return status;
}

void escape_message(const char *text, char *escaped, size_t size) {
    size_t length = 0;
    for (; *text && length + 3 < size; text++) {
        if (*text == '%' || *text == '#') escaped[length++] = *text;
        escaped[length++] = *text;
    }
    escaped[length] = '\0';
}

Status instance_fail(Instance *self, const char *format, ...) {
    if (!self) return FAILED;
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return tell(&self->logger, FAILED, text);
}

#include "clock.c"

static Status report(Instance *self, Failure failure) { return failure ? instance_fail(self, "%s", failure) : OK; }

/* A host's solver answers DISCARD with a shorter step. */
static Status report_trial(Instance *self, Failure failure) {
    const int may_retry = self->mode == CONTINUOUS && engine_blames_state(self->engine, failure);
    return may_retry ? tell(&self->logger, DISCARD, failure) : report(self, failure);
}

/* Each warning goes to the log once. The call still returns OK, since many hosts stop at anything else. */
static Status pass_on_warnings(Instance *self) {
    for (const char *text; (text = engine_fresh_warning(self->engine));) tell(&self->logger, WARNING, text);
    return OK;
}

static Status need_memory(Instance *self, const void *pointer, size_t count) {
    return self && (pointer || count == 0) ? OK : instance_fail(self, "An array argument is a null pointer.");
}

Status instance_unsupported(Instance *self, const char *call) {
    return instance_fail(self, "%s is not supported.", call);
}

Status instance_no_such_type(Instance *self, const char *call, size_t count) {
    return self && count == 0 ? OK : instance_fail(self, "%s: all variables of this FMU are 64-bit reals.", call);
}

static const char *mode_text(Mode mode) {
    switch (mode) {
    case INSTANTIATED: return "before initialisation";
    case INITIALISING: return "during initialisation";
    case AT_EVENT: return "in Event Mode";
    case CONTINUOUS: return "in Continuous-Time Mode";
    case STEPPING: return "between Co-Simulation steps";
    case TERMINATED: return "after termination";
    default: return "after a failed step; reset the instance or restore a saved state";
    }
}

Status instance_switch(Instance *self, const char *call, int from, int to) {
    if (!self) return FAILED;
    if (!(self->mode & from)) return instance_fail(self, "%s is not allowed %s.", call, mode_text(self->mode));
    if (to) self->mode = (Mode)to;
    return OK;
}

static Status find_category(const char *name) {
    for (Status status = WARNING; name && status <= FAILED; status++)
        if (!strcmp(name, CATEGORIES[status])) return status;
    return OK;
}

Status instance_set_logging(Instance *self, int on, size_t count, const char *const categories[]) {
    TRY(need_memory(self, categories, count));
    for (size_t i = 0; i < count; i++)
        if (find_category(categories[i]) == OK)
            return instance_fail(self, "There is no log category '%s'.", categories[i] ? categories[i] : "");
    const Route route = on ? TO_HOST : NOWHERE;
    for (size_t i = 0; i < count; i++) self->routes[find_category(categories[i])] = route;
    for (Status status = WARNING; count == 0 && status <= FAILED; status++) self->routes[status] = route;
    return OK;
}

Instance *instance_new(const char *name, const char *token, int co_simulation, Logger logger) {
    logger.name = name && *name ? name : "evapfmu";
    if (!name || !*name) {
        tell(&logger, FAILED, "An instance needs a name.");
        return NULL;
    }
    if (!token || strcmp(token, DEFAULTS.token)) {
        tell(&logger, FAILED, "The GUID does not match: modelDescription.xml belongs to another binary.");
        return NULL;
    }
    Instance *self = calloc(1, sizeof *self);
    if (!self || !(self->name = malloc(strlen(name) + 1)) || !(self->engine = engine_new(NULL, DEFAULTS.segments))) {
        tell(&logger, FAILED, "Out of memory.");
        instance_free(self);
        return NULL;
    }
    memcpy(self->name, name, strlen(name) + 1);
    self->logger = logger;
    self->logger.instance = self;
    self->logger.name = self->name;
    /* Hosts default to no logging, and may then hold a stale logger, but a warning must not pass unseen. */
    self->routes[WARNING] = self->routes[DISCARD] = logger.is_on ? TO_HOST : TO_CONSOLE;
    self->co_simulation = co_simulation;
    instance_reset(self);
    return self;
}

void instance_free(Instance *self) {
    if (!self) return;
    while (self->snapshots) instance_discard(self, &(void *){self->snapshots});
    engine_free(self->engine);
    free(self->name);
    free(self);
}

Status instance_reset(Instance *self) {
    if (!self) return FAILED;
    engine_reset(self->engine, DEFAULTS.values);
    self->mode = INSTANTIATED;
    self->clock = (Clock){.stop = INFINITY};
    self->told_of_stop = 0;
    return OK;
}

Status instance_set_up(Instance *self, const char *call, double start, double stop, double tolerance) {
    TRY(instance_switch(self, call, INSTANTIATED, 0));
    TRY(report(self, engine_check(self->engine, GROUP_TIME, 0, start)));
    if (!(stop >= start)) return instance_fail(self, "%s: the stop time must not be before the start time.", call);
    if (!(tolerance >= 0)) return instance_fail(self, "%s: the tolerance must be a positive number.", call);
    set_time(self, start);
    self->clock.stop = stop;
    /* A host may tighten the tolerance, but not loosen it: results must not depend on the host's step. */
    if (tolerance > 0 && tolerance < DEFAULT_TOLERANCE) engine_configure(self->engine, fmax(tolerance, 1e-10), 0, NULL);
    return OK;
}

static int is_changed(Instance *self, size_t parameter) {
    double value;
    engine_get(self->engine, GROUP_PARAMETERS, parameter, &value);
    return fabs(value - DEFAULTS.values[parameter]) > 1e-6 * fabs(value); /* a host may round a start value */
}

static void warn_of_stale_sizes(Instance *self) {
    size_t told = (size_t)-1;
    for (const Sizing *sizing = DEFAULTS.sizings; sizing->warning; sizing++) {
        if (sizing->leader == told || !is_changed(self, sizing->leader) || is_changed(self, sizing->follower)) continue;
        tell(&self->logger, WARNING, sizing->warning);
        told = sizing->leader;
    }
}

static Status start_engine(Instance *self) {
    TRY(report(self, engine_start(self->engine)));
    warn_of_stale_sizes(self);
    warn_of_late_start(self);
    return pass_on_warnings(self);
}

/* For a host that initialises late, the states go on following parameters and inputs until its first event update. */
static int awaits_start(const Instance *self) { return self->mode == AT_EVENT && !engine_started(self->engine); }

/* Started at any time but 0, such a host has no first event of its own accord, and until then it holds the states
 * still. So it gets one more event indicator, which turns positive as soon as its time moves. */
static double start_indicator(const Instance *self) {
    return awaits_start(self) ? instance_time(self) - self->clock.start : 1;
}

static size_t group_size(const Instance *self, Group group) {
    return engine_count(self->engine, group) + (group == GROUP_INDICATORS && DEFAULTS.initialises_late);
}

Status instance_start(Instance *self, const char *call) {
    TRY(instance_switch(self, call, INITIALISING, 0));
    if (self->co_simulation || !DEFAULTS.initialises_late) TRY(start_engine(self));
    self->mode = self->co_simulation ? STEPPING : AT_EVENT;
    return OK;
}

static Status locate(Instance *self, Reference reference, Group *group, size_t *index) {
    *group = engine_locate(self->engine, reference, index);
    if (is_clock_switch(reference)) *group = GROUP_PARAMETERS; /* the one that the engine does not hold */
    return *group != GROUP_NONE ? OK : instance_fail(self, "No variable has the value reference %u.", reference);
}

static Failure read_value(Instance *self, Reference reference, Group group, size_t index, double *value) {
    if (group != GROUP_TIME && !is_clock_switch(reference)) return engine_get(self->engine, group, index, value);
    *value = group == GROUP_TIME ? instance_time(self) : self->clock.counts_from_start;
    return NULL;
}

Status instance_get(Instance *self, const Reference *references, size_t count, double *values) {
    TRY(need_memory(self, references, count));
    TRY(need_memory(self, values, count));
    int worked_out = 0;
    for (size_t i = 0, index; i < count; i++) {
        Group group;
        TRY(locate(self, references[i], &group, &index));
        TRY(report_trial(self, read_value(self, references[i], group, index, values + i)));
        worked_out |= group == GROUP_OUTPUTS;
    }
    return worked_out && (self->mode & (STEPPING | AT_EVENT)) && !awaits_start(self) ? pass_on_warnings(self) : OK;
}

static int takes_parameters(const Instance *self) {
    return (self->mode & (INSTANTIATED | INITIALISING)) || awaits_start(self);
}

/* Some hosts send every parameter again after initialisation, perhaps by way of 15 printed digits. */
static int is_repeated(Instance *self, Reference reference, Group group, size_t index, double value) {
    double present;
    if (group != GROUP_PARAMETERS || takes_parameters(self)) return 0;
    read_value(self, reference, group, index, &present);
    return fabs(value - present) <= 1e-14 * fabs(present);
}

static Status may_set(Instance *self, Group group, Reference reference) {
    if (group == GROUP_PARAMETERS)
        return takes_parameters(self) ? OK : instance_switch(self, "Setting a parameter", 0, 0);
    if (group == GROUP_INPUTS) return instance_switch(self, "Setting an input", ANY_MODE & ~(TERMINATED | BROKEN), 0);
    if (group == GROUP_STATES) return instance_switch(self, "Setting a state", AT_EVENT | CONTINUOUS, 0);
    return instance_fail(self, "The variable with the value reference %u is calculated, and cannot be set.", reference);
}

Status instance_set(Instance *self, const Reference *references, size_t count, const double *values) {
    TRY(need_memory(self, references, count));
    TRY(need_memory(self, values, count));
    Group group;
    for (size_t i = 0, index; i < count; i++) {
        TRY(locate(self, references[i], &group, &index));
        if (is_repeated(self, references[i], group, index, values[i])) continue;
        TRY(may_set(self, group, references[i]));
        TRY(is_clock_switch(references[i]) ? check_clock_switch(self, values[i])
                                           : report(self, engine_check(self->engine, group, index, values[i])));
    }
    for (size_t i = 0, index; i < count; i++) {
        locate(self, references[i], &group, &index);
        if (group == GROUP_PARAMETERS && !takes_parameters(self)) continue;
        if (is_clock_switch(references[i])) set_clock_switch(self, values[i]);
        else engine_set(self->engine, group, index, values[i]);
    }
    return OK;
}

Status instance_derivative(Instance *self, const Reference *unknowns, size_t unknown_count, const Reference *knowns,
                           size_t known_count, const double *seeds, double *slopes) {
    TRY(instance_switch(self, "A directional derivative", ANY_MODE & ~INSTANTIATED, 0));
    TRY(need_memory(self, unknowns && slopes ? self : NULL, unknown_count));
    TRY(need_memory(self, knowns && seeds ? self : NULL, known_count));
    Group group;
    engine_clear_seeds(self->engine);
    for (size_t i = 0, index; i < known_count; i++) {
        TRY(locate(self, knowns[i], &group, &index));
        if (group > GROUP_STATES)
            return instance_fail(self, "The known %u must be a parameter, input or state.", knowns[i]);
        if (!isfinite(seeds[i])) return instance_fail(self, "The seed of %u is not a finite number.", knowns[i]);
        if (!is_clock_switch(knowns[i])) engine_seed(self->engine, group, index, seeds[i]);
    }
    TRY(report(self, engine_propagate(self->engine)));
    for (size_t i = 0, index; i < unknown_count; i++) {
        TRY(locate(self, unknowns[i], &group, &index));
        if (group < GROUP_STATES)
            return instance_fail(self, "The unknown %u must be an output, state or derivative.", unknowns[i]);
        slopes[i] = engine_slope(self->engine, group, index);
        if (!isfinite(slopes[i]))
            return instance_fail(self, "The unknown %u has no finite derivative here.", unknowns[i]);
    }
    return OK;
}

static Status report_stop(Instance *self) {
    char text[128];
    snprintf(text, sizeof text, "The model ended the run at t = %.9g s, and takes no more steps.", instance_time(self));
    return tell(&self->logger, DISCARD, text);
}

Status instance_step(Instance *self, const char *call, double time, double step) {
    TRY(instance_switch(self, call, STEPPING, 0));
    const double now = instance_time(self);
    if (!(step >= 0) || !isfinite(time + step))
        return instance_fail(self, "%s: a step of %g s from t = %g s is impossible.", call, step, time);
    const double slack = 1e-6 * fmax(step, 1) + 1e-9 * fabs(now); /* hosts add up their steps, with rounding */
    if (engine_stopped(self->engine)) return report_stop(self);
    if (fabs(time - now) > slack)
        return instance_fail(self, "%s: the step starts at %.12g s, but the FMU is at %.12g s.", call, time, now);
    if (time + step > self->clock.stop + slack)
        return instance_fail(self, "%s: the step ends after the stop time of %.12g s.", call, self->clock.stop);
    if (report(self, engine_advance(self->engine, time - origin(self) + step, NULL)) != OK) {
        self->mode = BROKEN;
        return FAILED;
    }
    pass_on_warnings(self);
    return engine_stopped(self->engine) ? report_stop(self) : OK;
}

void instance_allow_early_return(Instance *self, int allowed) {
    if (self) self->may_return_early = allowed;
}

int instance_may_return_early(const Instance *self) { return self && self->may_return_early; }
int instance_stopped(const Instance *self) { return self && engine_stopped(self->engine); }

Status instance_count(Instance *self, Group group, size_t *count) {
    TRY(need_memory(self, count, 1));
    *count = group_size(self, group);
    return OK;
}

static Status need_whole_group(Instance *self, const char *call, Group group, const double *values, size_t count) {
    TRY(need_memory(self, values, count));
    if (self->co_simulation) return instance_fail(self, "%s is for Model Exchange only.", call);
    const size_t expected = group_size(self, group);
    if (count == expected) return OK;
    return instance_fail(self, "%s takes %lu values, not %lu.", call, (unsigned long)expected, (unsigned long)count);
}

Status instance_get_group(Instance *self, const char *call, Group group, double *values, size_t count) {
    TRY(need_whole_group(self, call, group, values, count));
    TRY(instance_switch(self, call, ANY_MODE & ~INSTANTIATED, 0));
    const size_t own = engine_count(self->engine, group);
    for (size_t i = 0; i < own; i++) TRY(report_trial(self, engine_get(self->engine, group, i, values + i)));
    if (count > own) values[own] = start_indicator(self);
    return OK;
}

Status instance_set_group(Instance *self, const char *call, Group group, const double *values, size_t count) {
    TRY(need_whole_group(self, call, group, values, count));
    /* Some hosts set the start time with this call, before or during initialisation. */
    const int early = group == GROUP_TIME ? INSTANTIATED | INITIALISING : 0;
    TRY(instance_switch(self, call, early | AT_EVENT | CONTINUOUS, 0));
    for (size_t i = 0; i < count; i++) TRY(report(self, engine_check(self->engine, group, i, values[i])));
    if (group == GROUP_TIME) set_time(self, values[0]);
    else for (size_t i = 0; i < count; i++) engine_set(self->engine, group, i, values[i]);
    return OK;
}

Status instance_nominals(Instance *self, const char *call, double *nominals, size_t count) {
    TRY(need_whole_group(self, call, GROUP_STATES, nominals, count));
    for (size_t i = 0; i < count; i++) nominals[i] = engine_nominal(self->engine, i);
    return OK;
}

Status instance_enter_continuous_time(Instance *self, const char *call) {
    TRY(instance_switch(self, call, AT_EVENT, 0));
    if (awaits_start(self)) TRY(start_engine(self)); /* the host left out its first event update */
    self->mode = CONTINUOUS;
    return OK;
}

Status instance_completed_step(Instance *self, const char *call) {
    TRY(instance_switch(self, call, CONTINUOUS, 0));
    if (engine_stopped(self->engine) && !self->told_of_stop) {
        char text[192];
        snprintf(text, sizeof text, "The model asked to end the run at t = %.9g s, but the host goes on. The equations "
                 "do not hold beyond that time, so discard all later results.", instance_time(self));
        tell(&self->logger, WARNING, text);
        self->told_of_stop = 1;
    }
    return pass_on_warnings(self);
}

Status instance_update(Instance *self, const char *call, double *next_time, int *has_new_states) {
    TRY(instance_switch(self, call, AT_EVENT, 0));
    *has_new_states = awaits_start(self);
    if (*has_new_states) TRY(start_engine(self));
    TRY(report(self, engine_handle_events(self->engine)));
    *next_time = next_event_time(self);
    return OK;
}

/* How a mock names its functions, and what a Boolean is, in FMI 1, 2 or 3 (-DVERSION). */
#define EXPORT __attribute__((visibility("default")))
#if VERSION == 1
#define FMI(name) EXPORT mock_fmi##name
typedef char Boolean;
#elif VERSION == 2
#define FMI(name) EXPORT fmi2##name
typedef int Boolean;
#else
#define FMI(name) EXPORT fmi3##name
typedef _Bool Boolean;
#endif

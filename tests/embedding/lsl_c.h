/* What the example takes from liblsl, since pylsl's wheel has the library and no header. */
#include <stdint.h>

extern "C" {
typedef struct lsl_streaminfo_struct_* lsl_streaminfo;
typedef struct lsl_inlet_struct_* lsl_inlet;

double lsl_local_clock();
int32_t lsl_resolve_byprop(lsl_streaminfo*, uint32_t, const char*, const char*, int32_t, double);
int32_t lsl_get_channel_count(lsl_streaminfo);
double lsl_get_nominal_srate(lsl_streaminfo);
lsl_inlet lsl_create_inlet(lsl_streaminfo, int32_t, int32_t, int32_t);
double lsl_pull_sample_f(lsl_inlet, float*, int32_t, double, int32_t*);
void lsl_destroy_inlet(lsl_inlet);
}

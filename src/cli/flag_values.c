#include "flag_values.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

double find_size_unit(const char *text, size_t *number_length) {
    static const char units[] = "KMGT";
    size_t digits = strspn(text, "0123456789.");
    const char *suffix = text + digits;
    const char *unit = *suffix ? strchr(units, toupper((unsigned char)*suffix)) : NULL;
    if (unit) {
        suffix++;
    }
    if (*suffix && strcasecmp(suffix, "B") != 0 && !(unit && strcasecmp(suffix, "iB") == 0)) {
        *number_length = strlen(text);
        return 1;
    }
    *number_length = digits;
    return unit ? pow(1024, (double)(unit - units + 1)) : 1;
}

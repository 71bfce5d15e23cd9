#include "jobs/job_log.h"

#include "common/log.h"

void ec_log_job(const char *id, const char *status, const char *detail) {
    ec_log_line line;
    ec_log_begin(&line, "info", "job");
    ec_log_field(&line, "id", id);
    ec_log_field(&line, "status", status);
    if (detail) {
        ec_log_field(&line, "detail", detail);
    }
    ec_log_end(&line);
}

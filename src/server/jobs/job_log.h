/* The log line for a change in a job's status. */
#ifndef EC_JOBS_JOB_LOG_H
#define EC_JOBS_JOB_LOG_H

/* Logs that the job has reached `status`. `detail` may be NULL. */
void ec_log_job(const char *id, const char *status, const char *detail);

#endif

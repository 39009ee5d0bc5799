/**
 * The settings of every AWS client. The retries ride out throttling, and the timeouts stop a request from hanging until
 * Lambda's deadline.
 */
export const AWS_CLIENT_SETTINGS = {
  maxAttempts: 6,
  requestHandler: { connectionTimeout: 10_000, requestTimeout: 30_000, throwOnRequestTimeout: true },
} as const;

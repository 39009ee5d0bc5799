import { S3ServiceException } from "@aws-sdk/client-s3";

function statusOf(error: unknown): number | undefined {
  return error instanceof S3ServiceException ? error.$metadata.httpStatusCode : undefined;
}

/** A conditional write found its condition false. */
export function isConditionUnmet(error: unknown): boolean {
  return statusOf(error) === 412;
}

/** Another conditional write of the key was under way, and may yet fail. */
export function isConflict(error: unknown): boolean {
  return statusOf(error) === 409;
}

/** To one who may not list the bucket, S3 gives a missing key as 403. */
export function isForbidden(error: unknown): boolean {
  return statusOf(error) === 403;
}

export function isMissingKey(error: unknown): boolean {
  return error instanceof S3ServiceException && error.name === "NoSuchKey";
}

import { S3ServiceException } from "@aws-sdk/client-s3";

/** A conditional write fails with 412, or with 409 while another is under way. */
export function isLostRace(error: unknown): boolean {
  return error instanceof S3ServiceException && [409, 412].includes(error.$metadata.httpStatusCode ?? 0);
}

/** To one who may not list the bucket, S3 gives a missing key as 403. */
export function isForbidden(error: unknown): boolean {
  return error instanceof S3ServiceException && error.$metadata.httpStatusCode === 403;
}

export function isMissingKey(error: unknown): boolean {
  return error instanceof S3ServiceException && error.name === "NoSuchKey";
}

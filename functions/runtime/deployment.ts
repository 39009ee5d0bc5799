// What the stack, its functions and the command have to agree on.

export const DEFAULT_REGION = "ap-northeast-1";

export const RAW = "raw/";
export const INBOX = "inbox/";
export const OUTBOX = "outbox/";

export const METRIC_NAMESPACE = "Gencho";

export const METRICS = {
  /** From both functions: how many areas or writes failed. */
  failures: "Failures",
  /** 1 when e-Stat could be read, and 0 when it could not. */
  sourceRead: "SourceRead",
  overdueAreas: "OverdueAreas",
  /** From publish, which follows each adjust, so it shows that both ran. */
  runs: "Runs",
} as const;

/** The stack's outputs. Their logical ids hold a hash, so the command finds each by the label of its description. */
export type Output =
  | "siteUrl"
  | "distribution"
  | "distributionId"
  | "operatorPolicy"
  | "table"
  | "siteBucket"
  | "privateBucket"
  | "topic"
  | "tariffs"
  | "version"
  | "language";

export function outputLabel(output: string): string {
  return `gencho ${output}`;
}

/** The flags that point a command at a stack. */
export function stackFlags(stack: string, region: string | undefined): string {
  return ` --stack ${stack}${region && region !== DEFAULT_REGION ? ` --region ${region}` : ""}`;
}

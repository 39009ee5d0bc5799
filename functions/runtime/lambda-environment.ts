import { z } from "zod";
import { LANGUAGES } from "../core/localization.ts";

// The environment variables that the CDK construct sets, and that each Lambda's handler parses.

const commonEnvironmentSchema = z.object({
  GENCHO_VERSION: z.string(),
  GENCHO_LANG: z.enum(LANGUAGES),
  DEPLOYMENT: z.string(),
  TABLE_NAME: z.string(),
  TOPIC_ARN: z.string(),
  SITE_BUCKET: z.string(),
});

export const adjustEnvironmentSchema = commonEnvironmentSchema.extend({
  STACK_NAME: z.string(),
  PRIVATE_BUCKET: z.string(),
  ALLOW_REVISED: z.string(),
  ESTAT_APP_ID_PARAMETER: z.string().optional(),
  GENCHO_ESTAT_URL: z.string().optional(),
  GENCHO_CUSTOMS_URL: z.string().optional(),
});

export const publishEnvironmentSchema = commonEnvironmentSchema.extend({
  DISTRIBUTION_ID: z.string(),
  SITE_URL: z.string(),
});

export type AdjustLambdaEnvironment = z.infer<typeof adjustEnvironmentSchema>;
export type PublishLambdaEnvironment = z.infer<typeof publishEnvironmentSchema>;

import { z } from "zod";
import { LANGUAGES } from "../core/localization.ts";
import { deskSettingsJsonSchema } from "./desk-settings.ts";

// The environment variables that the CDK construct sets, and that each Lambda's handler parses.

const commonEnvironmentSchema = z.object({
  GENCHO_VERSION: z.string(),
  GENCHO_LANG: z.enum(LANGUAGES),
  DEPLOYMENT: z.string(),
  TABLE_NAME: z.string(),
  TOPIC_ARN: z.string(),
  SITE_BUCKET: z.string(),
  DESK_SETTINGS: deskSettingsJsonSchema.optional(),
});

export const adjustLambdaEnvironmentSchema = commonEnvironmentSchema.extend({
  STACK_NAME: z.string(),
  PRIVATE_BUCKET: z.string(),
  ALLOW_REVISED: z.string(),
  ESTAT_APP_ID_PARAMETER: z.string().optional(),
  GENCHO_ESTAT_URL: z.string().optional(),
  GENCHO_CUSTOMS_URL: z.string().optional(),
});

export const publishLambdaEnvironmentSchema = commonEnvironmentSchema.extend({
  DISTRIBUTION_ID: z.string(),
  SITE_URL: z.string(),
  EVENTS_TOPIC_ARN: z.string(),
});

/** The desk's function and its worker do the work of both jobs, and so need the settings of both. */
export const deskEnvironmentSchema = adjustLambdaEnvironmentSchema.extend({
  ...publishLambdaEnvironmentSchema.shape,
  DESK_SETTINGS: deskSettingsJsonSchema,
  DESK_BUCKET: z.string(),
  TARIFFS_HASH: z.string(),
  PAUSED: z.stringbool(),
});

/** What only the function that serves the desk's pages needs. */
export const deskPagesEnvironmentSchema = z.object({
  WORKER_FUNCTION: z.string(),
  SIGN_IN_CLIENT_ID: z.string(),
  SIGN_IN_ISSUER: z.string(),
  /** The origin of Cognito's sign-in pages. */
  SIGN_IN_ORIGIN: z.string(),
});

export type AdjustLambdaEnvironment = z.input<typeof adjustLambdaEnvironmentSchema>;
export type PublishLambdaEnvironment = z.input<typeof publishLambdaEnvironmentSchema>;
export type DeskLambdaEnvironment = z.input<typeof deskEnvironmentSchema>;
export type DeskPagesEnvironment = z.input<typeof deskPagesEnvironmentSchema>;

import { z } from "zod";
import { LANGUAGES } from "../core/language.ts";

// What the construct sets and each handler parses.

const common = z.object({
  GENCHO_VERSION: z.string(),
  GENCHO_LANG: z.enum(LANGUAGES),
  DEPLOYMENT: z.string(),
  TABLE_NAME: z.string(),
  TOPIC_ARN: z.string(),
  SITE_BUCKET: z.string(),
});

export const adjustEnvironment = common.extend({
  STACK_NAME: z.string(),
  PRIVATE_BUCKET: z.string(),
  ALLOW_REVISED: z.string(),
  GENCHO_ESTAT_URL: z.string().optional(),
  GENCHO_CUSTOMS_URL: z.string().optional(),
});

export const publishEnvironment = common.extend({ DISTRIBUTION_ID: z.string(), SITE_URL: z.string() });

export type AdjustEnvironment = z.infer<typeof adjustEnvironment>;
export type PublishEnvironment = z.infer<typeof publishEnvironment>;

import { z } from "zod";
import { PICTURE_TYPES } from "../input/picture.ts";
import { type Company } from "../tariff/company.ts";
import { type Key } from "./item.ts";

export const COMPANY_KEY: Key = { pk: "COMPANY", sk: "current" };

export const storedCompanySchema: z.ZodType<Company> = z.object({
  name: z.string().optional(),
  contact: z.string().optional(),
  homepage: z.url({ protocol: /^https?$/ }).optional(),
  siteUrl: z.url({ protocol: /^https?$/ }).optional(),
  colour: z
    .string()
    .regex(/^#[\da-f]{6}$/)
    .optional(),
  remarks: z.record(z.string(), z.string()).optional(),
  logo: z.object({ type: z.enum(PICTURE_TYPES), width: z.number(), height: z.number(), base64: z.base64() }).optional(),
});

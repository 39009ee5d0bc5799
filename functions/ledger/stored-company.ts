import { z } from "zod";
import { PICTURE_FILE_TYPES } from "../input/picture.ts";
import { type CompanyProfile } from "../tariff/company.ts";
import { type LedgerDatabaseKey } from "./item.ts";
import { type MutableLedgerItem } from "./update-item.ts";

export const COMPANY_ITEM_KEY: LedgerDatabaseKey = { pk: "COMPANY", sk: "current" };

/** The company details that the site shows, as the ledger stores them. */
export const storedCompanySchema: z.ZodType<CompanyProfile> = z.object({
  name: z.string().optional(),
  contact: z.string().optional(),
  homepage: z.url({ protocol: /^https?$/ }).optional(),
  siteUrl: z.url({ protocol: /^https?$/ }).optional(),
  colour: z
    .string()
    .regex(/^#[\da-f]{6}$/)
    .optional(),
  remarks: z.record(z.string(), z.string()).optional(),
  usesEstatApi: z.literal(true).optional(),
  logo: z
    .object({ type: z.enum(PICTURE_FILE_TYPES), width: z.number(), height: z.number(), base64: z.base64() })
    .optional(),
});

export const COMPANY_PROFILE_LEDGER_ITEM: MutableLedgerItem<CompanyProfile> = {
  key: COMPANY_ITEM_KEY,
  schema: storedCompanySchema,
  initialValue: {},
};

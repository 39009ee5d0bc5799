import { readFileSync } from "node:fs";
import { App, Stack, Validations } from "aws-cdk-lib";
import { Certificate } from "aws-cdk-lib/aws-certificatemanager";
import { Table } from "aws-cdk-lib/aws-dynamodb";
import { AwsSolutionsChecks } from "cdk-nag";
import { z } from "zod";
import { LANGUAGES, languageOf, onLines, verbatim } from "../functions/core/language.ts";
import { Refusal } from "../functions/core/refusal.ts";
import { Gencho } from "./gencho.ts";

const flag = z.union([z.boolean(), z.stringbool()]).optional();

const settingsSchema = z
  .object({
    stack: z.string(),
    region: z.string(),
    tariffs: z.string(),
    language: z.enum(LANGUAGES).optional(),
    email: z.email().optional(),
    domain: z.string().optional(),
    certificateArn: z.string().optional(),
    table: z.string().optional(),
    allowRevised: flag,
    paused: flag,
  })
  .refine(({ domain, certificateArn }) => !domain === !certificateArn, "Give domain and certificateArn together.");

// The cdk program passes cdk.json on by itself. `npm run synth` runs this file without it.
const { context } = z
  .object({ context: z.record(z.string(), z.unknown()) })
  .parse(JSON.parse(readFileSync("cdk.json", "utf8")));
const app = new App({ context, outdir: process.env.CDK_OUTDIR ?? "cdk.out" });

try {
  const parsed = settingsSchema.safeParse(app.node.getAllContext());
  if (!parsed.success) {
    const wrong = { en: "The context in cdk.json is wrong.", ja: "cdk.json の context に誤りがあります。" };
    throw new Refusal(onLines(wrong, verbatim(z.prettifyError(parsed.error))));
  }
  const { stack: name, region, domain, certificateArn, table, ...props } = parsed.data;
  const stack = new Stack(app, name, {
    env: { region },
    // Deleting the stack would end every address that a website has embedded.
    terminationProtection: true,
    description: "gencho: gas unit prices, priced and published monthly",
  });
  new Gencho(stack, "Gencho", {
    ...props,
    domain:
      domain && certificateArn
        ? { name: domain, certificate: Certificate.fromCertificateArn(stack, "Certificate", certificateArn) }
        : undefined,
    table: table ? Table.fromTableName(stack, "RestoredTable", table) : undefined,
  });
  Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
  app.synth();
} catch (error) {
  if (!(error instanceof Refusal)) throw error;
  console.error(error.words[languageOf(String(app.node.tryGetContext("language"))) ?? "en"]);
  process.exitCode = 1;
}

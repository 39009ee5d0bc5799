import { Stack } from "aws-cdk-lib";
import { type Construct } from "constructs";
import { keepUntranslated, type Language, type LocalizedText } from "../functions/core/localization.ts";
import { Refusal } from "../functions/core/refusal.ts";
import { type LambdaPermissions } from "./job-lambda.ts";

/** Matches the name of a parameter in SSM, which is either one word or a path that begins with a slash. */
const SSM_PARAMETER_NAME_PATTERN = /^([\w.-]+|(\/[\w.-]+)+)$/;
/** Matches most or all of an application id of e-Stat, which has 40 hexadecimal digits. */
const ESTAT_APP_ID_PATTERN = /[\da-f]{32}/i;

const BAD_SSM_PARAMETER_NAME_MESSAGE: LocalizedText = {
  en: 'estatAppIdParameter takes the name of a parameter in SSM, such as "/gencho/estat-app-id". Store the application id in that parameter, and never in the stack.',
  ja: 'estatAppIdParameter には、SSMのパラメーターの名前（例："/gencho/estat-app-id"）を指定します。アプリケーションIDそのものは、スタックには書かず、そのパラメーターに保存してください。',
};

/**
 * Lists what a Lambda needs in order to read e-Stat's application id. The template holds only the parameter's
 * name, so a name that looks like the id itself is refused.
 */
export function listEstatAppIdPermissions(
  scope: Construct,
  parameterName: string | undefined,
  language: Language,
): LambdaPermissions {
  if (parameterName === undefined) return [];
  const isValidName = SSM_PARAMETER_NAME_PATTERN.test(parameterName) && !ESTAT_APP_ID_PATTERN.test(parameterName);
  if (!isValidName) throw new Refusal(keepUntranslated(BAD_SSM_PARAMETER_NAME_MESSAGE[language]));
  const resourceName = parameterName.replace(/^\//, "");
  return [[["ssm:GetParameter"], [Stack.of(scope).formatArn({ service: "ssm", resource: "parameter", resourceName })]]];
}

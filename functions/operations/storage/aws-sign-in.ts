import { type defaultProvider } from "@aws-sdk/credential-provider-node";
import { getProfileName, parseKnownFiles } from "@smithy/core/config";
import { z } from "zod";
import { quoteShellArgument } from "../../core/command-line-formatter.ts";
import { describeRemedy, describeTaskForEngineer, type Message } from "../../core/localization.ts";

type AwsProfiles = Awaited<ReturnType<typeof parseKnownFiles>>;

/** Matches credentials that the AWS SDK took from environment variables. */
const environmentCredentialsSchema = z.object({ $source: z.object({ CREDENTIALS_ENV_VARS: z.string() }) });

const RENEW_ENVIRONMENT_KEYS_ADVICE = {
  en: "Put new keys in the environment (AWS_ACCESS_KEY_ID and the others), and start gencho again. A profile (AWS_PROFILE) is renewed with no restart.",
  ja: "環境変数（AWS_ACCESS_KEY_ID など）を新しい値にして、genchoを起動し直してください。プロファイル（AWS_PROFILE）を使えば、起動し直す必要はありません。",
};

/**
 * Options of the credential provider that make a profile with `mfa_serial` fail cleanly. With no `mfaCodeProvider`, the
 * SDK throws while the source profile's sign-in is still running, and a failure of that would crash the process. So the
 * SDK gets an empty code, and the request that would use it is stopped.
 */
export const MFA_REFUSAL_OPTIONS: Parameters<typeof defaultProvider>[0] = {
  mfaCodeProvider: async () => "",
  clientPlugins: [
    {
      applyToStack: (stack) =>
        stack.add((next) => (request) => {
          if (!("SerialNumber" in request.input)) return next(request);
          throw Object.assign(new Error("The profile requires an MFA code."), { name: "CredentialsProviderError" });
        }),
    },
  ],
};

/** Advises how to renew the credentials that the AWS SDK chose, according to where they came from. */
export async function describeHowToRenewAwsCredentials(credentials: () => Promise<unknown>): Promise<Message> {
  const chosen = await credentials().catch(() => undefined);
  if (environmentCredentialsSchema.safeParse(chosen).success)
    return describeTaskForEngineer(RENEW_ENVIRONMENT_KEYS_ADVICE);
  const profiles = await parseKnownFiles({ ignoreCache: true });
  const chain = listSourceProfileChain(getProfileName({}), profiles);
  const [name = "default"] = chain.slice(-1);
  const profile = profiles[name];
  const flag = name === "default" ? "" : ` --profile ${quoteShellArgument(name)}`;
  if (chain.some((each) => profiles[each]?.mfa_serial)) return describeMfaNotSupported(name);
  if (profile?.sso_session || profile?.sso_start_url)
    return describeRemedy({ kind: "sign-in", command: `aws sso login${flag}` });
  if (profile?.login_session) return describeRemedy({ kind: "sign-in", command: `aws login${flag}` });
  const isNotSetUp = !profile && name === "default";
  if (profile?.aws_access_key_id || isNotSetUp)
    return describeRemedy({ kind: "new-keys", command: `aws configure${flag}` });
  return describeTaskForEngineer({
    en: `Check that there is a profile "${name}", and sign in with the program that it gets its keys from.`,
    ja: `プロファイル「${name}」があることを確かめ、その認証情報を発行するプログラムで、サインインし直してください。`,
  });
}

/**
 * Follows `source_profile` from a profile to the one that really signs in. A role is assumed through another profile,
 * which may be a role too.
 */
function listSourceProfileChain(first: string, profiles: AwsProfiles): string[] {
  const names = new Set([first]);
  for (const name of names) names.add(profiles[name]?.source_profile ?? name);
  return [...names];
}

function describeMfaNotSupported(name: string): Message {
  return describeTaskForEngineer({
    en: `gencho cannot ask for an MFA code (mfa_serial). Get temporary keys from "${name}", and use a profile that holds them.`,
    ja: `genchoからは、MFAのコード（mfa_serial）を入力できません。「${name}」で一時的なキーを取得し、それを登録したプロファイルを使ってください。`,
  });
}

import { getProfileName, parseKnownFiles } from "@smithy/core/config";
import { z } from "zod";
import { shellWord } from "../../core/command-voice.ts";
import { forTheKeeper, type Message, remedy } from "../../core/language.ts";

type Profiles = Awaited<ReturnType<typeof parseKnownFiles>>;

/** How the SDK marks keys that it took from environment variables. */
const environmentKeysSchema = z.object({ $source: z.object({ CREDENTIALS_ENV_VARS: z.string() }) });

const IN_THE_ENVIRONMENT = {
  en: "Put new keys in the environment (AWS_ACCESS_KEY_ID and the others), and start gencho again. A profile (AWS_PROFILE) is renewed with no restart.",
  ja: "環境変数（AWS_ACCESS_KEY_ID など）を新しい値にして、genchoを起動し直してください。プロファイル（AWS_PROFILE）を使えば、起動し直す必要はありません。",
};

/** How to renew the credentials that the SDK has chosen. */
export async function howToSignIn(credentials: () => Promise<unknown>): Promise<Message> {
  const chosen = await credentials().catch(() => undefined);
  if (environmentKeysSchema.safeParse(chosen).success) return forTheKeeper(IN_THE_ENVIRONMENT);
  const profiles = await parseKnownFiles({ ignoreCache: true });
  const chain = chainFrom(getProfileName({}), profiles);
  const [name = "default"] = chain.slice(-1);
  const profile = profiles[name];
  const flag = name === "default" ? "" : ` --profile ${shellWord(name)}`;
  if (chain.some((each) => profiles[each]?.mfa_serial)) return asksForACode(name);
  if (profile?.sso_session || profile?.sso_start_url)
    return remedy({ kind: "sign-in", command: `aws sso login${flag}` });
  if (profile?.login_session) return remedy({ kind: "sign-in", command: `aws login${flag}` });
  const isNotSetUp = !profile && name === "default";
  if (profile?.aws_access_key_id || isNotSetUp) return remedy({ kind: "new-keys", command: `aws configure${flag}` });
  return forTheKeeper({
    en: `Check that there is a profile "${name}", and sign in with the program that it gets its keys from.`,
    ja: `プロファイル「${name}」があることを確かめ、その認証情報を発行するプログラムで、サインインし直してください。`,
  });
}

/** A role is assumed with the sign-in of another profile, which may be a role too. */
function chainFrom(first: string, profiles: Profiles): string[] {
  const names = new Set([first]);
  for (const name of names) names.add(profiles[name]?.source_profile ?? name);
  return [...names];
}

function asksForACode(name: string): Message {
  return forTheKeeper({
    en: `gencho cannot ask for an MFA code (mfa_serial). Get temporary keys from "${name}", and use a profile that holds them.`,
    ja: `genchoからは、MFAのコード（mfa_serial）を入力できません。「${name}」で一時的なキーを取得し、それを登録したプロファイルを使ってください。`,
  });
}

import { getProfileName, parseKnownFiles } from "@smithy/core/config";
import { z } from "zod";
import { shellWord } from "../../core/command-voice.ts";
import { forTheKeeper, type Message, remedy } from "../../core/language.ts";

/** How the SDK marks keys that it took from environment variables. */
const environmentKeysSchema = z.object({ $source: z.object({ CREDENTIALS_ENV_VARS: z.string() }) });

/** How to renew the credentials that the SDK has chosen. */
export async function howToSignIn(credentials: () => Promise<unknown>): Promise<Message> {
  const chosen = await credentials().catch(() => undefined);
  if (environmentKeysSchema.safeParse(chosen).success) return forTheKeeper(IN_THE_ENVIRONMENT);
  const profiles = await parseKnownFiles({ ignoreCache: true });
  const own = getProfileName({});
  // A role is assumed with the sign-in of another profile.
  const name = profiles[own]?.source_profile ?? own;
  const { sso_session, sso_start_url, login_session } = profiles[name] ?? {};
  const flag = name === "default" ? "" : ` --profile ${shellWord(name)}`;
  if (sso_session || sso_start_url) return remedy({ kind: "sign-in", command: `aws sso login${flag}` });
  if (login_session) return remedy({ kind: "sign-in", command: `aws login${flag}` });
  return remedy({ kind: "new-keys", command: `aws configure${flag}` });
}

const IN_THE_ENVIRONMENT = {
  en: "Put new keys in the environment (AWS_ACCESS_KEY_ID and the others), and start gencho again. A profile (AWS_PROFILE) is renewed with no restart.",
  ja: "環境変数（AWS_ACCESS_KEY_ID など）を新しい値にして、genchoを起動し直してください。プロファイル（AWS_PROFILE）を使えば、起動し直す必要はありません。",
};

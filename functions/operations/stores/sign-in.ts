import { getProfileName, parseKnownFiles } from "@smithy/core/config";
import { shellWord } from "../../core/command-voice.ts";
import { type Message, remedy } from "../../core/language.ts";

/** How to renew the credentials that the SDK has chosen. */
export async function howToSignIn(): Promise<Message> {
  const { AWS_PROFILE, AWS_ACCESS_KEY_ID } = process.env;
  if (AWS_ACCESS_KEY_ID && !AWS_PROFILE) return remedy({ kind: "keeper", how: IN_THE_ENVIRONMENT });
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
  en: "Put new keys in AWS_ACCESS_KEY_ID and its fellows, and start gencho again. A profile (AWS_PROFILE) is renewed with no restart.",
  ja: "環境変数（AWS_ACCESS_KEY_ID など）を新しい値にして、genchoを起動し直してください。プロファイル（AWS_PROFILE）を使えば、起動し直す必要はありません。",
};

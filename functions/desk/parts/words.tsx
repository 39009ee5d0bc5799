import { type VNode } from "preact";
import { quotesWords, type Remark } from "../../input/tables/account.ts";
import { CONFIRMS_WORDS } from "../submission.ts";
import { Checkbox } from "./forms.tsx";

// Words of a file that gencho did not act on: the clerk says that she has looked at them.

export function ConfirmWords({ remarks }: { remarks: readonly Remark[] }): VNode | null {
  if (!remarks.some(quotesWords)) return null;
  return (
    <Checkbox name={CONFIRMS_WORDS} label="上の「確かめていただきたい言葉」を読みました。数値は、このまま使えます。" />
  );
}

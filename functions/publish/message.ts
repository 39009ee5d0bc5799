import type { Listing } from "../notice/catalogue.ts";
import { subtract } from "../pricing/decimal.ts";
import { counted } from "../runtime/job.ts";
import type { Message } from "../runtime/notifier.ts";

export function publishedMessage(announced: readonly Listing[], siteUrl: string): Message {
  const newest = announced
    .map(({ month }) => month)
    .sort()
    .at(-1);
  const entries = announced.map(({ area, name, month, revision, netAdjustment, previousNetAdjustment }) => {
    const move = previousNetAdjustment && subtract(netAdjustment, previousNetAdjustment).replace(/^(?=\d)/, "+");
    const change = move ? `, a change of ${move} from the month before` : "";
    const corrected = revision > 1 ? ` (correction, revision ${revision})` : "";
    return `${name} ${month}${corrected}: net adjustment ${netAdjustment} yen per m³${change}.\n${siteUrl}${area}/${month}/`;
  });
  return { subject: `gencho: published ${newest} (${counted(announced.length, "area")})`, entries };
}

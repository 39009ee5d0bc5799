import { monthText } from "../core/calendar.ts";
import { signed, subtract } from "../core/decimal.ts";
import { counted, onLines, verbatim, type Words } from "../core/language.ts";
import { type Listing } from "../notice/catalogue.ts";
import { type Mail, type Notifier, tell } from "../runtime/notifier.ts";
import { type Publisher } from "./publish.ts";

export function announcer(notifier: Notifier | undefined, siteUrl: string): Publisher["announce"] {
  return notifier && ((listings) => tell(notifier, publishedMessage(listings, siteUrl)));
}

function publishedMessage(announced: readonly Listing[], siteUrl: string): Mail {
  const months = announced.map(({ month }) => month).sort();
  const newest = months.at(-1) ?? "";
  return {
    subject: {
      en: `gencho: published ${newest} (${counted(announced.length, "area")})`,
      ja: `【gencho】${monthText(newest)}検針分を掲載しました（${announced.length}区域）`,
    },
    entries: announced.map((listing) =>
      onLines(describeListing(listing), verbatim(`${siteUrl}${listing.area}/${listing.month}/`)),
    ),
  };
}

function describeListing({ name, month, revision, amendment, netAdjustment, previousNetAdjustment }: Listing): Words {
  const move = previousNetAdjustment && signed(subtract(netAdjustment, previousNetAdjustment));
  return {
    en: `${name} ${month}${amendment ? ` (correction, revision ${revision})` : ""}: net adjustment ${netAdjustment} yen per m³${move ? `, a change of ${move} from the month before` : ""}.`,
    ja: `${name}　${monthText(month)}検針分${amendment ? `（${amendment}・第${revision}版）` : ""}：値引き後の調整額は、1m³あたり${netAdjustment}円${move ? `（前月比 ${move}円）` : ""}です。`,
  };
}
